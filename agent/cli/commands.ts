import { INPUT_FLAGS } from "../input/flags.ts";
import type { CommandSpec, FlagSpec } from "./command.ts";

type Loaded = ReturnType<CommandSpec["load"]>;

export const COMMON_FLAGS: readonly FlagSpec[] = [
  { name: "root", value: "DIR", help: "treat DIR as the router's / (or set BELAY_ROOT)" },
  { name: "json", help: "print data, and any refusal, as JSON" },
  { name: "help", help: "show this help" },
];

const TIMEOUT: FlagSpec = {
  name: "timeout",
  value: "S",
  help: "undo it after S seconds, in place of confirm_timeout",
};

export const COMMANDS: readonly CommandSpec[] = [
  {
    name: "join",
    operands: ["URL", "[SECRET]"],
    flags: [
      {
        name: "discover",
        isOperand: true,
        help: "in place of URL: look by DNS and mDNS, and ask first",
      },
    ],
    summary: "register with an OpenWISP controller",
    details:
      "SECRET is the organization's shared secret. Without it, a registered router keeps its\nidentity and moves to URL, if the controller there knows it.",
    examples: [
      "belay join https://openwisp.example.com 7f3c9a1e",
      "belay join --discover 7f3c9a1e",
    ],
    load: (): Loaded => import("./commands/join.ts"),
  },
  {
    name: "status",
    summary: "show the controller, the last change and any problems",
    examples: ["belay status", "belay status --json"],
    load: (): Loaded => import("./commands/status.ts"),
  },
  {
    name: "sync",
    flags: [{ name: "force", help: "apply again, even if unchanged or rolled back before" }],
    summary: "poll the controller or static_url now and wait for the outcome",
    details: "Exits with 0 when the controller's configuration is in force, and otherwise with 1.",
    examples: ["belay sync", "belay sync --force"],
    load: (): Loaded => import("./commands/sync.ts"),
  },
  {
    name: "render",
    operands: ["FILE"],
    flags: INPUT_FLAGS,
    summary: "print the UCI that FILE means, secrets included",
    details:
      "FILE is a NetJSON document, `uci export` text, a tar.gz, a folder laid out like one, or - for\nstandard input. Other files that it holds are named on standard error; --json gives them too.",
    examples: ["belay render ap.json", "belay render --template site.json --var name=ap1 ap.json"],
    load: (): Loaded => import("./commands/render.ts"),
  },
  {
    name: "plan",
    operands: ["FILE"],
    flags: INPUT_FLAGS,
    summary: "show what applying FILE would change, and what would reload",
    details: "FILE is NetJSON, `uci export` text, a tar.gz, a folder, or - for standard input.",
    examples: ["belay plan ap.json", "belay plan --json --var name=node7 node.json"],
    load: (): Loaded => import("./commands/plan.ts"),
  },
  {
    name: "apply",
    operands: ["FILE"],
    flags: [
      ...INPUT_FLAGS,
      TIMEOUT,
      { name: "at", value: "TIME", help: "stage it for ISO 8601, HH:MM or epoch seconds; UTC" },
      { name: "no-confirm", help: "keep it at once, untested" },
    ],
    summary: "put FILE in force, and undo it unless it is confirmed",
    details: "It is kept when the controller answers, or without a controller by `belay confirm`.",
    examples: ["belay apply ap.json", "belay apply --at 04:00+01:00 --no-confirm node.json"],
    load: (): Loaded => import("./commands/apply.ts"),
  },
  {
    name: "await-moment",
    internal: true,
    summary: "wait for the staged change, and make it",
    examples: [],
    load: (): Loaded => import("./commands/await-moment.ts"),
  },
  {
    name: "guard",
    operands: ["[-- COMMAND…]"],
    flags: [TIMEOUT],
    summary: "make a change that is undone unless you confirm it",
    details:
      "Snapshots /etc/config, runs COMMAND and reloads what changed. With no COMMAND it commits\nthe staged uci changes. The countdown outlives your session, and a reboot undoes the change.",
    examples: ["belay guard", "belay guard --timeout 300 -- vi /etc/config/firewall"],
    load: (): Loaded => import("./commands/guard.ts"),
  },
  {
    name: "confirm",
    summary: "keep the pending change",
    examples: ["belay confirm"],
    load: (): Loaded => import("./commands/confirm.ts"),
  },
  {
    name: "rollback",
    operands: ["[N]"],
    flags: [TIMEOUT],
    summary: "undo the pending or staged change, or return to generation N",
    details:
      "Returning is a change like any other: it is kept when the controller answers through it, or\nwithout a controller by `belay confirm`. It holds until the controller's configuration changes.",
    examples: ["belay rollback", "belay rollback 12"],
    load: (): Loaded => import("./commands/rollback.ts"),
  },
  {
    name: "history",
    summary: "list recent changes and the generations kept",
    examples: ["belay history", "belay history --json"],
    load: (): Loaded => import("./commands/history.ts"),
  },
  {
    name: "countdown",
    internal: true,
    summary: "run the change that guard or rollback has handed over",
    examples: [],
    load: (): Loaded => import("./commands/countdown.ts"),
  },
  {
    name: "diff",
    operands: ["[A]", "[B]"],
    summary: "show drift and staged changes, or compare generations",
    details:
      "Compares generation A with B, or with the live router. With neither, shows drift from what\nthe controller sent, other changes since the last generation, and staged uci changes.",
    examples: ["belay diff", "belay diff 11 12"],
    load: (): Loaded => import("./commands/diff.ts"),
  },
  {
    name: "doctor",
    summary: "find what keeps belay from its job, and name the cure",
    details: "Changes nothing. Exits with 1 when a check fails; warnings do not count.",
    examples: ["belay doctor", "belay doctor --json"],
    load: (): Loaded => import("./commands/doctor.ts"),
  },
  {
    name: "health",
    flags: [{ name: "prometheus", help: "print metrics for node-exporter's textfile collector" }],
    summary: "show the router's health; the whole sample when not on a terminal",
    examples: ["belay health", "belay health --json", "belay health --prometheus"],
    load: (): Loaded => import("./commands/health.ts"),
  },
  {
    name: "export",
    operands: ["[PACKAGE]"],
    flags: [{ name: "uci", help: "as `uci export` prints it" }],
    summary: "print the committed configuration as NetJSON, secrets included",
    details: "The router's uuid and key are left out, so that the document can be a template.",
    examples: ["belay export > router.json", "belay export wireless", "belay export --uci network"],
    load: (): Loaded => import("./commands/export.ts"),
  },
  {
    name: "keygen",
    operands: ["NAME"],
    summary: "make a pair of keys for signing documents: NAME.sec and NAME.pub",
    details: "They are usign's and signify's kind. No file is ever overwritten.",
    examples: ["belay keygen ~/keys/fleet"],
    load: (): Loaded => import("./commands/keygen.ts"),
  },
  {
    name: "sign",
    operands: ["FILE"],
    flags: [{ name: "key", value: "F", help: "the secret key (required)" }],
    summary: "check a document for the static source, and write FILE.sig",
    details: "The document needs belay.serial and belay.devices. Upload both files unchanged.",
    examples: ["belay sign --key ~/keys/fleet.sec attic.json"],
    load: (): Loaded => import("./commands/sign.ts"),
  },
  {
    name: "receive",
    internal: true,
    summary: "check and apply the signed document that a poll has handed over",
    examples: [],
    load: (): Loaded => import("./commands/receive.ts"),
  },
  {
    name: "answer",
    internal: true,
    operands: ["ID"],
    summary: "run the command that a ubus call has handed over",
    examples: [],
    load: (): Loaded => import("./commands/answer.ts"),
  },
  {
    name: "recover",
    summary: "undo a change that was never confirmed",
    details: "Needs no network and no ubus. The boot script runs it, and so does the daemon.",
    examples: ["belay recover"],
    load: (): Loaded => import("./commands/recover.ts"),
  },
  {
    name: "handback",
    summary: "write the state that openwisp-config needs to manage this router again",
    details: "Stop the daemon first. Removing the package runs it. Changes no configuration.",
    examples: ["belay handback"],
    load: (): Loaded => import("./commands/handback.ts"),
  },
  {
    name: "daemon",
    summary: "run the agent in the foreground",
    details:
      "SIGUSR1 polls now, SIGUSR2 applies again, SIGHUP rereads the settings, and SIGTERM\nundoes any unconfirmed change and exits.",
    examples: ["belay daemon", "belay daemon --root /tmp/sandbox"],
    load: (): Loaded => import("./commands/daemon.ts"),
  },
];
