import { type Status, status } from "../../methods/status.ts";
import { recordView } from "../../takeover/takeover.ts";
import { oneLine } from "../../text/cut.ts";
import { columns } from "../columns.ts";
import type { Invocation } from "../command.ts";

function describeChange({ lastChange }: Status): string {
  if (!lastChange) return "none";
  const { time, outcome, source } = lastChange;
  return `${time}, ${outcome.replace("-", " ")} (${source})`;
}

function describePending({ pending }: Status): string[][] {
  if (!pending) return [];
  const left = pending.secondsLeft;
  const when =
    left === null ? "it is still being made" : `rolled back in ${left} s unless confirmed`;
  return [["Unconfirmed", `a ${pending.source} change; ${when}`]];
}

function describeSource({ controller, static: signed }: Status): string[][] {
  if (signed) {
    return [
      ["Document", signed.url ?? "none; set static_url"],
      ["Serial", signed.serial === null ? "none yet" : `${signed.serial} is the highest so far`],
    ];
  }
  return [
    ["Controller", controller.url ?? "none; run `belay join URL SECRET`"],
    ["Device", (controller.registered && controller.uuid) || "not registered"],
  ];
}

function describeStatus(state: Status): string {
  const { daemon, problems } = state;
  return columns([
    ...describeSource(state),
    [
      "Daemon",
      daemon.running ? `running${daemon.pid ? `, pid ${daemon.pid}` : ""}` : "not running",
    ],
    ["Last contact", state.lastContact ?? "none yet"],
    ["Last change", describeChange(state)],
    ...describePending(state),
    ...(state.staged
      ? [["Staged", `a change for ${state.staged.at}; \`belay rollback\` cancels it`]]
      : []),
    ...(problems.length === 0 ? [["Problems", "none"]] : []),
    ...problems.flatMap(({ code, message, cure }) => [
      ["Problem", `${oneLine(message)} [${code}]`],
      ["", cure],
    ]),
  ]);
}

export async function run({ world, print }: Invocation): Promise<number> {
  const state = status(world, await recordView(world));
  print(state, describeStatus(state));
  return 0;
}
