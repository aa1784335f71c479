import { Refusal } from "../../problems/problem.ts";
import { findProgram } from "../../services/scripts.ts";
import { readSettings } from "../../settings/read.ts";
import { DEFAULT_PATH } from "../../world/processes.ts";
import type { Invocation } from "../command.ts";
import { makeLocalChange, timeoutOf } from "../local-change.ts";

/** At a terminal the command may be an editor, so without --timeout it gets this many seconds. */
const TIME_AT_A_TERMINAL = 600;

/** Looks the program up as a shell would, but under the root. */
function programFor({ launch, world, flags }: Invocation, name: string): string {
  const isSandbox = flags.has("root") || Boolean(launch.env("BELAY_ROOT"));
  const here = isSandbox ? "" : (launch.env("PWD") ?? "");
  const path = `${launch.env("PATH")}:${DEFAULT_PATH}`;
  const folders = name.includes("/") ? [here] : path.split(":");
  const found = findProgram(world.files, name, folders);
  if (found === undefined)
    throw new Refusal("not-found", `there is no program ${JSON.stringify(name)} on the router`);
  return found;
}

export function run(invocation: Invocation): Promise<number> {
  const { launch, world, operands } = invocation;
  const [name, ...args] = operands;
  if (name === undefined) {
    return makeLocalChange(
      invocation,
      { task: { kind: "guard-staged" } },
      "No uci change is staged.",
    );
  }
  const { belay } = readSettings((path) => world.files.read(path)).settings;
  const least = launch.terminal.interactive ? TIME_AT_A_TERMINAL : 0;
  const limit = (timeoutOf(invocation) ?? Math.max(belay.confirm_timeout, least)) * 1000;
  return makeLocalChange(
    invocation,
    {
      task: { kind: "guard-command", limit },
      command: { program: programFor(invocation, name), args },
    },
    "The command changed nothing in /etc/config.",
  );
}
