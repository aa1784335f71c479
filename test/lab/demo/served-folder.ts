import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { ServedFiles } from "../controller/controller.ts";

/** Swap, backup and lock files that editors leave beside the real ones. */
const EDITOR_LITTER = /^\.?#|~$|^\..*\.sw[a-z]$|^\.goutputstream-/;

/** A folder's files as a configuration: the bytes as saved, and the modes. */
export function readServedFolder(folder: string): ServedFiles {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  return Object.fromEntries(
    paths.flatMap((path) => {
      if (EDITOR_LITTER.test(basename(path))) return [];
      const stats = statSync(join(folder, path));
      if (!stats.isFile()) return [];
      return [[path, { content: readFileSync(join(folder, path)), mode: stats.mode & 0o777 }]];
    }),
  );
}

/**
 * Returns a function to call at intervals, which gives the folder's files when they have changed.
 * They must read the same twice in a row, so a save that is still going on is not served.
 */
export function watchServedFolder(folder: string): () => ServedFiles | undefined {
  let served = readServedFolder(folder);
  let previous: ServedFiles | undefined = served;
  return () => {
    const earlier = previous;
    previous = undefined;
    try {
      previous = readServedFolder(folder);
    } catch (error) {
      // An editor renamed a file between the listing and the reading.
      if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
      throw error;
    }
    if (!isDeepStrictEqual(previous, earlier) || isDeepStrictEqual(previous, served)) {
      return undefined;
    }
    served = previous;
    return served;
  };
}
