import { readState, tryResolve } from "../plan/router-view.ts";
import type { FileState } from "../plan/step.ts";
import { listPackages, packagePath } from "../router/packages.ts";
import { readFileEntries } from "../store/ledger.ts";
import type { Files } from "../world/files.ts";

/** The configuration at one moment, by path. */
export type Tree = ReadonlyMap<string, FileState>;

/** Larger files, unless they are packages, are left out: history must not double their cost. */
const LARGEST_KEPT = 64 * 1024;

/** Every package and every managed file as it is now, and any of `alsoPaths` that exists. */
export function readLiveTree(files: Files, alsoPaths: Iterable<string> = []): Tree {
  const extras = [...readFileEntries(files).map(({ path }) => path), ...alsoPaths].filter(
    (path) => tryResolve(files, path) && (files.stat(path)?.size ?? 0) <= LARGEST_KEPT,
  );
  const tree = new Map<string, FileState>();
  for (const path of [...new Set([...listPackages(files).map(packagePath), ...extras])].sort()) {
    const state = readState(files, path);
    if (state) tree.set(path, state);
  }
  return tree;
}
