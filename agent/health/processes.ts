import { sleep } from "../world/wait.ts";
import type { Processes } from "./model.ts";
import type { Sources } from "./sources.ts";

/** Any other letter is a kind of sleep. */
const STATES: Readonly<Record<string, keyof Processes>> = {
  R: "running",
  D: "blocked",
  Z: "zombie",
  X: "zombie",
  T: "stopped",
  t: "stopped",
  W: "paging",
};
/** Enough for the id, the longest name and the state. */
const STAT_START = 96;
/** Timers and requests get their turn after this many processes. */
const BATCH = 64;

export async function collectProcesses(sources: Sources): Promise<Processes | undefined> {
  const counts = { running: 0, sleeping: 0, blocked: 0, zombie: 0, stopped: 0, paging: 0 };
  let seen = 0;
  for (const name of sources.list("/proc")) {
    const stat = Number(name) > 0 && sources.readStart(`/proc/${name}/stat`, STAT_START);
    if (!stat) continue;
    // The name, in brackets, may itself hold brackets and spaces.
    counts[STATES[stat.charAt(stat.lastIndexOf(")") + 2)] ?? "sleeping"]++;
    if (++seen % BATCH === 0) await sleep(sources.world.clock, 0);
  }
  return seen > 0 ? counts : undefined;
}
