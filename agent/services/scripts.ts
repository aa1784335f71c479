/** Running other people's scripts, none of which may hold the agent up for long. */
import type { Files } from "../world/files.ts";
import { type Command, DEFAULT_PATH, type Exit } from "../world/processes.ts";
import { type Flag, limited, unless, within } from "../world/wait.ts";
import type { World } from "../world/world.ts";

/** Room for a firewall reload on the slowest router, or a hook that installs a package. */
export const LONGEST_SCRIPT = 60_000;
/** Even after an earlier script used up the time, each one gets this long. */
const SHORTEST_SCRIPT = 2000;
/** How long a rollback waits for one script before it starts the next. */
const ROLLBACK_GRACE = 1000;

/** Resolves when the next script may start. */
export type RunScript = (command: Command) => Promise<unknown>;

export function isExecutable(files: Pick<Files, "stat">, path: string): boolean {
  const stat = files.stat(path);
  return stat?.kind === "file" && (stat.mode & 0o111) !== 0;
}

/** An absolute path as it is, or a name in OpenWrt's usual folders. Undefined if it cannot run. */
export function findProgram(
  files: Pick<Files, "stat">,
  name: string,
  folders = DEFAULT_PATH.split(":"),
): string | undefined {
  const paths = name.startsWith("/") ? [name] : folders.map((at) => `${at}/${name}`);
  return paths.find((path) => path.startsWith("/") && isExecutable(files, path));
}

/** Undefined for success. A script's output is left out, because it may hold secrets. */
export function describeExit(exit: Exit): string | undefined {
  switch (exit.kind) {
    case "exited":
      return exit.code === 0 ? undefined : `failed with exit code ${exit.code}`;
    case "signalled":
      return `was killed by signal ${exit.signal}`;
    case "cancelled":
      return "did not finish in time and was ended";
    case "not-started":
      return `could not be started (${exit.reason})`;
  }
}

/** Ends the script at the limit, or when `stop` is set, and logs any failure. */
export async function runScript(
  world: World,
  command: Command,
  limit: number,
  stop?: Flag,
): Promise<Exit> {
  if (stop?.isSet) return { kind: "cancelled" };
  const task = limited(world.clock, limit, world.processes.start(command));
  const exit = await (stop ? unless(stop, task) : task.result);
  const wasStopped = exit.kind === "cancelled" && stop?.isSet;
  const fault = wasStopped ? "was ended, as it is no longer wanted" : describeExit(exit);
  if (fault)
    world.log("warning", `${[command.program, ...(command.args ?? [])].join(" ")} ${fault}`);
  return exit;
}

/** Runs scripts one after another, sharing one allowance of time. */
export class ScriptQueue {
  /** Whether a script had to be ended. */
  overran = false;
  readonly run: RunScript;

  constructor(world: World, allowance: number, stop: Flag) {
    const end = world.clock.monotonic() + allowance;
    this.run = async (command): Promise<void> => {
      const left = Math.max(end - world.clock.monotonic(), SHORTEST_SCRIPT);
      const exit = await runScript(world, command, Math.min(left, LONGEST_SCRIPT), stop);
      this.overran ||= exit.kind === "cancelled";
    };
  }
}

/** For a rollback: a slow script keeps its whole limit, but does not hold up the ones after it. */
export class HastyScripts {
  readonly run: RunScript;
  private readonly started: Promise<Exit>[] = [];

  constructor(world: World, limit: number) {
    this.run = (command): Promise<unknown> => {
      const exit = runScript(world, command, Math.min(limit, LONGEST_SCRIPT));
      this.started.push(exit);
      return within(world.clock, ROLLBACK_GRACE, exit);
    };
  }

  async finished(): Promise<void> {
    await Promise.all(this.started);
  }
}
