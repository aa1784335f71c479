/** Where openwisp-config keeps what it has done to the router. */
import type { Files } from "../world/files.ts";

export const OLD_FOLDER = "/etc/openwisp";
/** Its latest archive, unpacked, whether that was kept or rolled back. */
export const REMOTE = `${OLD_FOLDER}/remote`;
/** Each package and file as it was before the first write to it. */
export const STORED = `${OLD_FOLDER}/stored`;
export const ADDED_LIST = `${OLD_FOLDER}/added.list`;
export const MODIFIED_LIST = `${OLD_FOLDER}/modified.list`;
/**
 * In REMOTE after a handback, with the digest of the record that it was made from. The old agent
 * empties REMOTE whenever it applies anything.
 */
export const HANDBACK_MARK = "/.belay-handback";
/** Where those four go once they are in belay's record. Neither agent reads it. */
export const IMPORTED = `${OLD_FOLDER}/imported`;

/** REMOTE comes first: the state is due for import exactly while that exists. */
export const OLD_STATE = [REMOTE, STORED, ADDED_LIST, MODIFIED_LIST];

export function hasOldState(files: Pick<Files, "list">): boolean {
  return files.list(OLD_FOLDER).some((name) => OLD_STATE.includes(`${OLD_FOLDER}/${name}`));
}

export function isImportDue(files: Pick<Files, "stat">): boolean {
  return files.stat(REMOTE)?.kind === "folder";
}

/** Removes links, and never what they point to. */
export function removeTree(files: Files, path: string): void {
  if (files.readLink(path) === undefined && files.stat(path)?.kind === "folder") {
    for (const name of files.list(path)) removeTree(files, `${path}/${name}`);
  }
  files.remove(path);
}
