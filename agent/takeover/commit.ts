/**
 * Makes an import last. After a power cut the old state is either still due for import, which gives
 * the same ledger again, or wholly in the record. No change begins before it has been moved away.
 */
import { nameOf, RECORD } from "../store/paths.ts";
import { makeDurableFolder, PRIVATE_FILE, saveFile } from "../store/replace.ts";
import { ensureStateFolder } from "../store/state-folder.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import { importRecord } from "./import-record.ts";
import { IMPORTED, isImportDue, OLD_FOLDER, OLD_STATE, removeTree } from "./old-state.ts";

export function commitImport(world: World): void {
  const { files, log } = world;
  if (isImportDue(files)) {
    const { record, summary, doubts } = importRecord(world);
    ensureStateFolder(files);
    saveFile(files, RECORD, record, PRIVATE_FILE);
    for (const doubt of doubts) log("warning", doubt);
    log("info", summary);
  }
  retire(files);
}

/** Left in place it would go stale, and an openwisp-config that came back would undo by it. */
function retire(files: Files): void {
  makeDurableFolder(files, IMPORTED, 0o700);
  const present = files.list(OLD_FOLDER);
  for (const path of OLD_STATE.filter((each) => present.includes(nameOf(each)))) {
    const aside = `${IMPORTED}/${nameOf(path)}`;
    removeTree(files, aside);
    files.rename(path, aside);
    // Only its going must last: back after a later change, it would be imported over that.
    files.sync(OLD_FOLDER);
  }
}
