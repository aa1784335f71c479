/** The way in: the snapshot, the journal, and then the live files. */
import { encodeText } from "../../ubus-bindings/text.ts";
import type { FileStep } from "../plan/step.ts";
import { bootId } from "../router/boot.ts";
import { firmwareId } from "../router/firmware.ts";
import { JOURNAL, NEXT_RECORD, parentOf, STATE_FOLDER } from "../store/paths.ts";
import { missingFolders, PRIVATE_FILE, replaceFile, saveFile } from "../store/replace.ts";
import { ensureStateFolder } from "../store/state-folder.ts";
import type { Files, NewAttributes } from "../world/files.ts";
import type { World } from "../world/world.ts";
import { type Change, fileSteps, readAfter, serviceSteps } from "./change.ts";
import { formatJournal, type Journal, pathsOf, type SavedFile, snapshotOf } from "./journal.ts";

function writeSynced(files: Files, path: string, content: string, as: NewAttributes): void {
  files.write(path, content, as);
  files.sync(path);
}

/**
 * When this returns, the change can be undone whatever happens. Nothing live has changed. For a
 * change's second part, the `earlier` journal grows, and what it has saved stays as it is.
 */
export function stage(world: World, change: Change, earlier?: Journal): Journal {
  const { files } = world;
  const known = new Set(earlier && pathsOf(earlier));
  const steps = fileSteps(change.steps).filter(({ path }) => !known.has(path));
  ensureStateFolder(files);
  // The last transaction's journal must be gone for good before its snapshots' names are reused.
  files.sync(STATE_FOLDER);
  writeSynced(files, NEXT_RECORD, change.record, PRIVATE_FILE);

  const saved: SavedFile[] = [...(earlier?.saved ?? [])];
  for (const { path, before } of steps) {
    if (!before) continue;
    const { content, ...attributes } = before;
    const entry = { number: saved.length, size: encodeText(content).length, path, ...attributes };
    // With the file's own mode and owner, a snapshot can be renamed back on a full flash.
    writeSynced(files, snapshotOf(entry), content, attributes);
    saved.push(entry);
  }

  const createdFiles = steps.filter((step) => !step.before).map((step) => step.path);
  const folders = createdFiles.flatMap((path) => missingFolders(files, parentOf(path)));
  const firmware = [firmwareId((path) => files.read(path)), firmwareId(readAfter(files, steps))];
  const journal: Journal = {
    origin: change.origin,
    boot: bootId(world),
    firmware: [...new Set(firmware)],
    services: [...(earlier?.services ?? []), ...serviceSteps(change.steps)],
    whole: (earlier ?? change).whole,
    own: earlier?.own,
    createdFiles: [...(earlier?.createdFiles ?? []), ...createdFiles],
    createdFolders: [...new Set(folders)].reverse(),
    saved,
  };
  saveFile(files, JOURNAL, formatJournal(journal), PRIVATE_FILE);
  return journal;
}

/** Every folder whose entries the journal's change alters. */
export function touchedFolders(journal: Journal): Set<string> {
  const { saved, createdFiles, createdFolders } = journal;
  const paths = [...saved.map((file) => file.path), ...createdFiles, ...createdFolders];
  return new Set(paths.map(parentOf));
}

/** Changes the live files, durably: a confirmation must never outlast what it confirms. */
export function writeSteps(files: Files, journal: Journal, steps: readonly FileStep[]): void {
  for (const folder of journal.createdFolders.toReversed()) files.makeFolder(folder, 0o755);
  for (const { path, before, after } of steps) {
    if (after === before) continue;
    if (after) replaceFile(files, path, after.content, after);
    else files.remove(path);
  }
  for (const folder of touchedFolders(journal)) files.sync(folder);
}
