/** The way out: the one write that decides a transaction, and the sweeping up after it. */
import { tolerate } from "../problems/explain.ts";
import { refreshChecksumFile } from "../store/markers.ts";
import { NEXT_RECORD, RECORD, STATE_FOLDER, UNDONE_RECORD } from "../store/paths.ts";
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
export function sweep({ files, log }: World): void {
  // The decision must be on flash before the means to undo it go.
  files.sync(STATE_FOLDER);
  const { applied } = readHead(files);
  if (applied) {
    tolerate(log, "write the checksum file", () => refreshChecksumFile(files, applied.checksum));
  }
  for (const path of transactionFiles(files)) files.remove(path);
}
