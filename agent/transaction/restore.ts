/** Puts the files of a journal back. Safe to repeat, from any point, any number of times. */
import { isFull } from "../problems/explain.ts";
import { parentOf } from "../store/paths.ts";
import { makeFolders, replaceFile, temporaryFor } from "../store/replace.ts";
import { FileError, type Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import { type Journal, type SavedFile, snapshotOf } from "./journal.ts";
import { touchedFolders } from "./stage.ts";

/**
 * Goes on past a failure, because the next file may be the one that cut the router off, and then
 * throws the first. Returning means that every file was read back and is on flash.
 */
export function restoreFiles(world: World, journal: Journal): void {
  const { files } = world;
  const acts = [
    ...journal.createdFiles.map((path) => (): void => removeCreated(files, path)),
    ...journal.createdFolders.map((path) => (): void => removeFolder(files, path)),
    ...journal.saved.map((saved) => (): void => restoreFile(world, saved)),
    ...[...touchedFolders(journal)].map((folder) => (): void => {
      if (files.stat(folder)) files.sync(folder);
    }),
  ];
  const errors: unknown[] = [];
  for (const act of acts) {
    try {
      act();
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}

/** Looks first, because a read-only mount refuses even to remove what is not there. */
function removeFile(files: Files, path: string): void {
  if (files.stat(path)?.kind === "file") files.remove(path);
}

function removeCreated(files: Files, path: string): void {
  removeFile(files, temporaryFor(path));
  removeFile(files, path);
}

/** A folder in which another program has since put something is no longer ours to remove. */
function removeFolder(files: Files, path: string): void {
  if (files.stat(path)?.kind === "folder" && files.list(path).length === 0) files.remove(path);
}

function restoreFile({ files, log }: World, saved: SavedFile): void {
  const { path } = saved;
  removeFile(files, temporaryFor(path));
  if (files.stat(path)?.kind === "folder") {
    log("error", `${path} has become a folder, so the file cannot be put back`);
    return;
  }
  const snapshot = snapshotOf(saved);
  const content = files.stat(snapshot)?.size === saved.size ? files.read(snapshot) : undefined;
  if (content === undefined) {
    // Normal if it was renamed back earlier, or if the power failed before the change began.
    if (files.stat(path)?.size !== saved.size) log("error", `the snapshot of ${path} is lost`);
    return;
  }
  if (matches(files, saved, content)) return;
  makeFolders(files, parentOf(path));
  try {
    replaceFile(files, path, content, saved);
  } catch (error) {
    if (!isFull(error)) throw error;
    files.rename(snapshot, path);
  }
  if (files.read(path) !== content) throw new FileError("EIO", path, "reads back wrong");
}

function matches(files: Files, saved: SavedFile, content: string): boolean {
  const live = files.stat(saved.path);
  if (live?.mode !== saved.mode || live.uid !== saved.uid || live.gid !== saved.gid) return false;
  return files.read(saved.path) === content;
}
