/** Where to look for the promise that needs a sync. A lead only orders the search: it proves nothing. */
import { FAULTS_AT_SYNCS, FIRST_CUTS, KILLS_AT_SYNCS, type Search } from "./syncs.ts";

type Lead = readonly [kind: string, search: Search];

/** By file, for the syncs whose need does not show at a first cut of the first kind to reach them. */
export const LEADS: ReadonlyMap<string, readonly Lead[]> = new Map([
  [
    "sources/openwisp/mac.ts",
    [["registration with a MAC address that is random at each boot", KILLS_AT_SYNCS]],
  ],
  [
    "store/replace.ts",
    [
      ["a changed package", FIRST_CUTS],
      ["registration, and the first apply with its tidy-up", FIRST_CUTS],
    ],
  ],
  [
    "transaction/conclude.ts",
    [
      ["a changed package", FIRST_CUTS],
      ["a guarded command, confirmed", FIRST_CUTS],
    ],
  ],
  ["transaction/decided.ts", [["a changed package", FAULTS_AT_SYNCS]]],
  [
    "transaction/stage.ts",
    [
      ["a changed package", FIRST_CUTS],
      ["a second guard, while the first one's clean-up is unsynced", FIRST_CUTS],
    ],
  ],
]);

/** The leads, and then the first cuts of the kinds that reach the site. Mishaps take a lead. */
export function searchesFor(site: string, reachedBy: readonly string[]): Lead[] {
  const leads = LEADS.get(site.replace(/:\d+$/, "")) ?? [];
  const isNew = (kind: string): boolean => !leads.some(([name]) => name === kind);
  return [...leads, ...reachedBy.filter(isNew).map((kind): Lead => [kind, FIRST_CUTS])];
}
