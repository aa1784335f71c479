import type { Files, NewAttributes } from "../world/files.ts";
import { nameOf, parentOf } from "./paths.ts";

export const PRIVATE_FILE: NewAttributes = { mode: 0o600 };

/** A fixed name, so that recovery can find what a power cut left. libuci skips dot-files. */
export function temporaryFor(path: string): string {
  const folder = parentOf(path);
  return `${folder === "/" ? "" : folder}/.${nameOf(path).slice(0, 48)}.belay`;
}

/**
 * Replaces a file so that it is wholly old or wholly new after any failure. The new one is sure
 * to be the survivor only once its folder has been synced, which is left to the caller so that
 * one sync can serve many files.
 */
export function replaceFile(
  files: Files,
  path: string,
  content: string | Uint8Array,
  attributes: NewAttributes,
): void {
  const temporary = temporaryFor(path);
  try {
    files.write(temporary, content, attributes);
    files.sync(temporary);
    files.rename(temporary, path);
  } catch (error) {
    try {
      files.remove(temporary);
    } catch {
      // The first error is the cause, and the next write to this path takes the leftover over.
    }
    throw error;
  }
}

/** Replaces one file, and returns only when that will outlast a power cut. */
export function saveFile(
  files: Files,
  path: string,
  content: string,
  attributes: NewAttributes,
): void {
  replaceFile(files, path, content, attributes);
  syncName(files, path);
}

/** Removes one file likewise. False when nothing was there. */
export function removeDurably(files: Files, path: string): boolean {
  const wasThere = files.remove(path);
  syncName(files, path);
  return wasThere;
}

function syncName(files: Files, path: string): void {
  files.sync(parentOf(path));
}

/** The folder and those above it that do not exist, outermost first. */
export function missingFolders(files: Pick<Files, "stat">, folder: string): string[] {
  if (folder === "/" || files.stat(folder)) return [];
  return [...missingFolders(files, parentOf(folder)), folder];
}

/** Makes a folder with this mode, and ordinary ones above it. Syncs nothing. */
export function makeFolders(files: Files, folder: string, mode = 0o755): void {
  for (const missing of missingFolders(files, folder)) {
    try {
      files.makeFolder(missing, missing === folder ? mode : 0o755);
    } catch (error) {
      // Another belay process may have made it in the meantime.
      if (files.stat(missing)?.kind !== "folder") throw error;
    }
  }
}

/** Syncs even if the folder is there: the process that made it may have died before it could. */
export function makeDurableFolder(files: Files, folder: string, mode: number): void {
  makeFolders(files, folder, mode);
  files.sync(parentOf(folder));
}
