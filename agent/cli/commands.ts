import type { CommandSpec, FlagSpec } from "./command.ts";

type Loaded = ReturnType<CommandSpec["load"]>;

export const COMMON_FLAGS: readonly FlagSpec[] = [
  { name: "root", value: "DIR", help: "treat DIR as the router's / (or set BELAY_ROOT)" },
  { name: "json", help: "print data, and any refusal, as JSON" },
  { name: "help", help: "show this help" },
];

export const COMMANDS: readonly CommandSpec[] = [
  {
    name: "join",
    operands: ["URL", "[SECRET]"],
    summary: "register with an OpenWISP controller",
    details:
      "SECRET is the organization's shared secret. Without it, a registered router keeps its\nidentity and moves to URL, if the controller there knows it.",
    examples: ["belay join https://openwisp.example.com 7f3c9a1e"],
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
    summary: "poll the controller now and wait for the outcome",
    details: "Exits with 0 when the controller's configuration is in force, and otherwise with 1.",
    examples: ["belay sync", "belay sync --force"],
    load: (): Loaded => import("./commands/sync.ts"),
  },
  {
    name: "health",
    summary: "print one health sample",
    examples: ["belay health", "belay health --json"],
    load: (): Loaded => import("./commands/health.ts"),
  },
  {
    name: "export",
    operands: ["[PACKAGE]"],
    flags: [{ name: "uci", help: "as `uci export` prints it (required)" }],
    summary: "print the committed configuration, secrets included",
    examples: ["belay export --uci", "belay export --uci network"],
    load: (): Loaded => import("./commands/export.ts"),
  },
  {
    name: "recover",
    summary: "undo a change that was never confirmed",
    details: "Needs no network and no ubus. The boot script runs it, and so does the daemon.",
    examples: ["belay recover"],
    load: (): Loaded => import("./commands/recover.ts"),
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
