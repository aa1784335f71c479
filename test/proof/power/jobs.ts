/** The pieces into which a long run is split. */
import { type Counts, Explorer } from "./explorer.ts";
import { KINDS, kindNamed } from "./kinds.ts";
import { breakWithout, FAULTS_AT_SYNCS, FIRST_CUTS, KILLS_AT_SYNCS, noteSites } from "./syncs.ts";

export interface Exploration {
  readonly kind: string;
  readonly seed: number;
  /** Of the cuts of the recovery, the kills and the faults. */
  readonly share: number;
  readonly compound: number;
}

export interface Findings {
  readonly counts: Counts;
  readonly broken: readonly string[];
}

export interface Survey {
  /** The name of a kind. */
  readonly survey: string;
}

export interface Omission {
  readonly site: string;
  /** Those whose survey met the site. */
  readonly kinds: readonly string[];
}

export async function explore({ kind, seed, share, compound }: Exploration): Promise<Findings> {
  const broken: string[] = [];
  const counts = await Explorer.explore(kindNamed(kind), {
    seed,
    recoveryCuts: share,
    kills: share,
    faults: share,
    compound,
    broken: (story) => void broken.push(story),
  });
  return { counts, broken };
}

/** The syncs that a kind's first cuts reach. */
export async function surveySites({ survey }: Survey): Promise<string[]> {
  const sites = new Set<string>();
  await Explorer.explore(kindNamed(survey), { ...FIRST_CUTS, seed: 1, hook: noteSites(sites) });
  return [...sites];
}

/** The first promise that breaks without a sync, by ever wider searches. */
export async function omit({ site, kinds }: Omission): Promise<string | undefined> {
  // A sync that no survey met takes a mishap to reach, in whichever kind.
  const searches =
    kinds.length > 0 ? [FIRST_CUTS, KILLS_AT_SYNCS, FAULTS_AT_SYNCS] : [FAULTS_AT_SYNCS];
  for (const search of searches) {
    for (const kind of kinds.length > 0 ? kinds.map(kindNamed) : KINDS) {
      const story = await breakWithout(site, kind, search);
      if (story) return story;
    }
  }
  return undefined;
}
