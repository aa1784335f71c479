/** What differs between generations, the live router and the controller's wishes. Changes nothing. */
import type { Difference } from "../diff/difference.ts";
import { readDrift } from "../diff/drift.ts";
import { diffTrees } from "../diff/files.ts";
import { maskHidden } from "../diff/hidden.ts";
import { readStaged } from "../diff/staged.ts";
import { readGenerations, requireGeneration } from "../history/generations.ts";
import { readLiveTree, type Tree } from "../history/tree.ts";
import { readState, tryResolve } from "../plan/router-view.ts";
import { readSettings } from "../settings/read.ts";
import { readLedger } from "../store/ledger.ts";
import { NEXT_RECORD } from "../store/paths.ts";
import { readPhase } from "../transaction/phase.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";

export interface Diff {
  /** Null when no generation is kept, and `changes` is then empty. */
  readonly from: number | null;
  /** Null for the live router. */
  readonly to: number | null;
  /** Those that `drift` does not have already. */
  readonly changes: readonly Difference[];
  /** From what the controller sent to the live router. Only when no generation was named. */
  readonly drift: readonly Difference[];
  /** What `uci commit` would change. Likewise. */
  readonly staged: readonly Difference[];
  /** The live router holds a change that may yet be rolled back. */
  readonly unconfirmed: boolean;
}

/** `from` and `to` are generation numbers as they were typed. */
export function diff(
  { files }: Pick<World, "files">,
  from?: string,
  to?: string,
  record: Pick<Files, "read"> = files,
): Diff {
  const { changes, drift, staged, ...found } = compare(files, from, to, record);
  // An unconfirmed change has its secrets in the live files already.
  const next = { read: (): string | undefined => files.read(NEXT_RECORD) };
  const hidden = [record, next].flatMap((each) => readLedger(each).hidden ?? []);
  return {
    ...found,
    changes: maskHidden(changes, hidden),
    drift: maskHidden(drift, hidden),
    staged: maskHidden(staged, hidden),
  };
}

function compare(
  files: Files,
  from: string | undefined,
  to: string | undefined,
  record: Pick<Files, "read">,
): Diff {
  const unconfirmed = to === undefined && readPhase(files) === "unconfirmed";
  if (from !== undefined) {
    const old = requireGeneration(files, from);
    const now = to === undefined ? undefined : requireGeneration(files, to);
    const changes = diffTrees(old.tree, now?.tree ?? liveBeside(files, old.tree));
    return {
      from: old.number,
      to: now?.number ?? null,
      changes,
      drift: [],
      staged: [],
      unconfirmed,
    };
  }
  const { unmanaged = [] } = readSettings((path) => files.read(path)).settings.controller;
  const drift = readDrift(files, readLedger(record), unmanaged);
  const said = new Set(drift.map((difference) => JSON.stringify(difference)));
  const [last = null, tree] = [...readGenerations(files)].at(-1) ?? [];
  const all = tree ? diffTrees(tree, liveBeside(files, tree)) : [];
  const changes = all.filter((difference) => !said.has(JSON.stringify(difference)));
  return { from: last, to: null, changes, drift, staged: readStaged(files), unconfirmed };
}

/** With every file that `old` has: one that has grown too large for history is not gone. */
function liveBeside(files: Files, old: Tree): Tree {
  const live = new Map(readLiveTree(files));
  for (const path of old.keys()) {
    const state = !live.has(path) && tryResolve(files, path) && readState(files, path);
    if (state) live.set(path, state);
  }
  return live;
}
