/** The ways in. The import itself is compiled only on a router that needs it. */
import { Refusal } from "../problems/problem.ts";
import { RECORD } from "../store/paths.ts";
import { tryRunLock } from "../store/run-folder.ts";
import { readPhase } from "../transaction/phase.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import { hasOldState, isImportDue } from "./old-state.ts";

const BUSY = "openwisp-config's state cannot be imported while a change is unconfirmed";

/** Imports what openwisp-config left, if anything. The caller has seen that it is not running. */
export async function takeOver(world: World): Promise<void> {
  if (!hasOldState(world.files)) return;
  const lock = tryRunLock(world.files, "transaction");
  if (!lock) throw new Refusal("busy", BUSY);
  await takeOverLocked(world).finally(() => lock.release());
}

/** For a caller that holds the transaction lock. */
export async function takeOverLocked(world: World): Promise<void> {
  if (!hasOldState(world.files)) return;
  // Confirming that change would replace the record.
  if (readPhase(world.files) !== "idle") throw new Refusal("busy", BUSY);
  (await import("./commit.ts")).commitImport(world);
}

/** For commands that only look: reads the record as it will be after an import that is due. */
export async function recordView(world: World): Promise<Pick<Files, "read">> {
  const { files } = world;
  if (!isImportDue(files)) return files;
  const { importRecord } = await import("./import-record.ts");
  let record: string | undefined;
  const imported = (): string => {
    record ??= importRecord(world).record;
    return record;
  };
  return { read: (path) => (path === RECORD ? imported() : files.read(path)) };
}
