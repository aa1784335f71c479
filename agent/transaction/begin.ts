import { keepGeneration } from "../history/keep.ts";
import { explainError, logLine, tolerate } from "../problems/explain.ts";
import { Refusal } from "../problems/problem.ts";
import type { World } from "../world/world.ts";
import { type Change, fileSteps } from "./change.ts";
import { checkStorage, checkUnchanged } from "./check.ts";
import { markRestored } from "./conclude.ts";
import type { Journal } from "./journal.ts";
import { readPhase } from "./phase.ts";
import { restoreFiles } from "./restore.ts";
import { stage, writeSteps } from "./stage.ts";
import { clearStaged } from "./staged.ts";
import { afterPackageWrites, withPackageLocks } from "./uci-writes.ts";

/** A `uci commit` holds its lock for a moment; anything longer is stuck. */
const LOCK_PATIENCE = 10_000;

/**
 * Checks, snapshots and writes. The caller holds the transaction lock. If this throws, the files
 * are as they were, or else the journal is still there for recovery to make them so.
 */
export async function begin(world: World, change: Change): Promise<Journal> {
  const { files } = world;
  if (readPhase(files) !== "idle") {
    throw new Refusal("storage-failed", "storage failed while an earlier change was cleaned up");
  }
  checkStorage(files, change);
  keepGeneration(world);
  return await writeLocked(world, change, () => stageAndWrite(world, change));
}

/** Writes the second part of a change. `onGrowth` gets the journal by which to restore from then on. */
export function writeMore(
  world: World,
  change: Change,
  earlier: Journal,
  onGrowth: (journal: Journal) => void,
): Promise<Journal> {
  checkStorage(world.files, change);
  return writeLocked(world, change, () => {
    const journal = stage(world, change, earlier);
    onGrowth(journal);
    writeSteps(world.files, journal, fileSteps(change.steps));
    return journal;
  });
}

async function writeLocked(world: World, change: Change, write: () => Journal): Promise<Journal> {
  const { files } = world;
  const steps = fileSteps(change.steps);
  const paths = steps.map((step) => step.path);
  const journal = await withPackageLocks(world, paths, LOCK_PATIENCE, (stillLocked) => {
    if (stillLocked) throw new Refusal("busy", `another program keeps ${stillLocked} locked`);
    checkUnchanged(files, change);
    return write();
  });
  const written = steps.filter((step) => step.after !== step.before);
  if (change.commitsStaged)
    tolerate(world.log, "clear the staged changes", () => clearStaged(files, written));
  afterPackageWrites(
    world,
    new Map(written.map((step) => [step.path, step.before?.content])),
    change.parsed,
  );
  change.parsed?.clear();
  return journal;
}

function stageAndWrite(world: World, change: Change): Journal {
  let journal: Journal | undefined;
  try {
    journal = stage(world, change);
    writeSteps(world.files, journal, fileSteps(change.steps));
    return journal;
  } catch (error) {
    try {
      if (journal) restoreFiles(world, journal);
      markRestored(world);
    } catch (second) {
      world.log("error", `could not yet undo the change: ${logLine(explainError(second))}`);
    }
    throw error;
  }
}
