/** The pieces into which a long run is split. */
import { type Counts, Explorer } from "./explorer.ts";
import { kindNamed } from "./kinds.ts";
import { breakWithout, FIRST_CUTS, KILLS_AT_SYNCS, noteSites } from "./syncs.ts";

export interface Exploration {
  readonly kind: string;
  readonly seed: number;
  /** Of the cases beyond the first cuts. */
  readonly share: number;
}

export interface Findings {
  readonly counts: Counts;
  readonly broken: readonly string[];
  /** The syncs that the searches of `omit` reach with this kind. */
  readonly sites: readonly string[];
}

export interface Omission {
  readonly site: string;
  readonly kinds: readonly string[];
}

export async function explore({ kind: name, seed, share }: Exploration): Promise<Findings> {
  const kind = kindNamed(name);
  const broken: string[] = [];
  const common = { seed, broken: (story: string) => void broken.push(story) };
  const shares = { laterCuts: share, kills: share, faults: share };
  const counts = await Explorer.explore(kind, { ...common, ...shares });
  // Apart, because stack traces are slow, and so that the share has no say in what is reached.
  const sites = new Set<string>();
  const hook = noteSites(sites);
  await Explorer.explore(kind, { ...common, ...KILLS_AT_SYNCS, laterCuts: 0, hook });
  return { counts, broken, sites: [...sites] };
}

/** The first promise that breaks without a sync, by ever wider searches. */
export async function omit({ site, kinds }: Omission): Promise<string | undefined> {
  for (const search of [FIRST_CUTS, KILLS_AT_SYNCS]) {
    for (const name of kinds) {
      const story = await breakWithout(site, kindNamed(name), search);
      if (story) return story;
    }
  }
  return undefined;
}
