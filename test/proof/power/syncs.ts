/** Shows that the proof has teeth, and that every fsync is needed: it leaves each out in turn. */
import type { DiskHook } from "../../lab/sim/process-files.ts";
import { BrokenPromise, Explorer, type Shares } from "./explorer.ts";
import type { Kind } from "./kind.ts";

/** Those that sync on a caller's behalf, so that each of their callers is a site of its own. */
const HELPERS =
  /^(replaceFile|saveFile|writeSynced|makeDurableFolder|ensureStateFolder|secureDecision|store)$/;

/** The agent's calls that lead to the sync under way, as `file:line`, innermost first. */
function currentSite(): string {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 20;
  const { stack = "" } = new Error();
  Error.stackTraceLimit = limit;
  const places: string[] = [];
  for (const frame of stack.split("\n")) {
    const place = /\/agent\/(\S+\.ts:\d+)/.exec(frame)?.[1];
    if (place === undefined || frame.includes("/test/lab/")) continue;
    places.push(place);
    if (!HELPERS.test(/at (\S+)/.exec(frame)?.[1] ?? "")) break;
  }
  return places.join(" < ");
}

const FIRST_CUTS: Shares = { laterCuts: 0, kills: 0, faults: 0 };
/** Ever wider searches. Some syncs only matter after a kill or a fault. */
export const SEARCHES: readonly Shares[] = [
  FIRST_CUTS,
  { laterCuts: 1, kills: 1, faults: 0 },
  { laterCuts: 1, kills: 0, faults: 1 },
];

/** A hook that adds the site of every sync to `sites`. */
export function noteSites(sites: Set<string>): DiskHook {
  return ({ name }) => void (name === "sync" && sites.add(currentSite()));
}

/** The first promise that breaks without this sync, or undefined if none does. */
export async function breakWithout(
  site: string,
  kind: Kind,
  shares: Shares,
): Promise<string | undefined> {
  const hook: DiskHook = ({ name }) =>
    name === "sync" && currentSite() === site ? "skip" : undefined;
  try {
    await Explorer.explore(kind, { ...shares, seed: 1, hook });
    return undefined;
  } catch (error) {
    if (error instanceof BrokenPromise) return error.message.split("\n")[0];
    throw error;
  }
}
