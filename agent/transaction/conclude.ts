/** The way out: the one write that decides a transaction, and the sweeping up after it. */
import { keepGeneration } from "../history/keep.ts";
import { explainError, isStorageFault, logLine, tolerate } from "../problems/explain.ts";
import { refreshChecksumFile } from "../store/markers.ts";
import { JOURNAL, NEXT_RECORD, RECORD, STATE_FOLDER, UNDONE_RECORD } from "../store/paths.ts";
import { readHead } from "../store/record.ts";
import type { World } from "../world/world.ts";
import { transactionFiles } from "./phase.ts";

/** Keeps the change. A rename needs no free space, so a full flash cannot prevent it. */
export function markConfirmed(world: World): void {
  world.files.rename(NEXT_RECORD, RECORD);
  trySweep(world);
}

/** Only for when the live files are known to match the record. */
export function markRestored(world: World): void {
  world.files.remove(NEXT_RECORD);
  world.files.remove(UNDONE_RECORD);
  trySweep(world);
}

/** The decision stands even if this fails; the next recovery sweeps again. */
function trySweep(world: World): void {
  tolerate(world.log, "clean up after the change", () => sweep(world));
}

/** Removes what a decided or never-begun transaction left. */
export function sweep(world: World): void {
  const { files } = world;
  // The decision must be on flash before the means to undo it go.
  files.sync(STATE_FOLDER);
  // The journal goes last: while it is there, the next recovery sweeps again.
  for (const path of transactionFiles(files)) if (path !== JOURNAL) files.remove(path);
  writeChecksum(world);
  keepGeneration(world);
  // Only now are the live files sure to be this generation, so its history must not be lost.
  files.sync(STATE_FOLDER);
  files.remove(JOURNAL);
}

/** Throws only for a fault of the flash, which may pass. No other may hold up later changes. */
function writeChecksum({ files, log }: World): void {
  const { applied } = readHead(files);
  try {
    if (applied) refreshChecksumFile(files, applied.checksum);
  } catch (error) {
    if (isStorageFault(error)) throw error;
    log("warning", `could not write the checksum file: ${logLine(explainError(error))}`);
  }
}
