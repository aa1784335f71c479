/** The pieces into which a long run is split. */
import { type Counts, Explorer, runUndisturbed } from "./explorer.ts";
import { kindNamed } from "./kinds.ts";
import { searchesFor } from "./leads.ts";
import { prepare } from "./scene.ts";
import { breakWithout, noteSites } from "./syncs.ts";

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
  /** Whether to make sure that the search which finds a break finds none with the sync in place. */
  readonly control: boolean;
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

/** The syncs that a kind reaches when nothing goes wrong. */
export async function surveySites({ survey }: Survey): Promise<string[]> {
  const sites = new Set<string>();
  const kind = kindNamed(survey);
  await runUndisturbed(kind, await prepare(kind), noteSites(sites));
  return [...sites];
}

/** The first promise that breaks without a sync. */
export async function omit({ site, kinds, control }: Omission): Promise<string | undefined> {
  for (const [name, search] of searchesFor(site, kinds)) {
    const kind = kindNamed(name);
    const story = await breakWithout(site, kind, search);
    if (!story) continue;
    const anyway = control && (await breakWithout(undefined, kind, search));
    if (anyway) throw new Error(`A promise breaks with every sync in place: ${anyway}`);
    return story;
  }
  return undefined;
}
