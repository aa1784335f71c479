/** The way back: writes the ledger out as the state that openwisp-config undoes by. */
import type { UciSection } from "../../ubus-bindings/uci/model.ts";
import { writeUci } from "../../ubus-bindings/uci/write.ts";
import { type Cell, isHeld } from "../plan/cell.ts";
import { draftSections, loadDraft } from "../plan/draft.ts";
import type { Ledger, PackageEntry } from "../plan/ledger.ts";
import { readState } from "../plan/router-view.ts";
import { UciCache } from "../plan/uci-cache.ts";
import { packagePath } from "../router/packages.ts";
import { readLedger } from "../store/ledger.ts";
import { parentOf, RECORD } from "../store/paths.ts";
import { makeDurableFolder, missingFolders, PRIVATE_FILE, saveFile } from "../store/replace.ts";
import { md5Hex } from "../text/md5.ts";
import type { Files, NewAttributes } from "../world/files.ts";
import {
  ADDED_LIST,
  HANDBACK_MARK,
  isImportDue,
  MODIFIED_LIST,
  OLD_FOLDER,
  REMOTE,
  removeTree,
  STORED,
} from "./old-state.ts";

/** Renamed to REMOTE last, so that belay never imports half a state. */
const NEXT_REMOTE = `${REMOTE}.next`;

/** The caller holds the daemon and transaction locks. The record stays as it is. */
export function handBack(files: Files): void {
  const ledger = readLedger(files);
  // State that has not been imported is newer than the ledger.
  if (isImportDue(files) || !ledger.tidied) return;
  for (const folder of [NEXT_REMOTE, STORED]) removeTree(files, folder);
  makeFolder(files, NEXT_REMOTE);
  for (const entry of ledger.packages) {
    if (entry.owners.includes("controller")) writePackage(files, entry);
  }
  writeFiles(files, ledger);
  put(files, NEXT_REMOTE + HANDBACK_MARK, md5Hex(files.read(RECORD) ?? ""));
  files.rename(NEXT_REMOTE, REMOTE);
  files.sync(OLD_FOLDER);
}

function writePackage(files: Files, entry: PackageEntry): void {
  const { name } = entry;
  const path = packagePath(name);
  const live = new UciCache().parseIfSound(name, readState(files, path)?.content ?? "");
  const layer = (pick: <Value>(cell: Cell<Value>) => Value | null): UciSection[] => {
    const draft = loadDraft(name, live?.sections ?? [], entry);
    for (const slot of draft.slots) {
      slot.gone = false;
      const cells: Cell<unknown>[] = [slot.type, ...slot.options.values()];
      for (const cell of cells) cell.live = pick(cell);
    }
    return draftSections(draft);
  };
  const sent = layer((cell) => cell.controller ?? null);
  const beneath = layer((cell) => (isHeld(cell) ? (cell.local ?? cell.former) : cell.live));
  // The old agent finds sections by name, and would take an anonymous one for another.
  const named = sent.filter(({ anonymous }) => !anonymous);
  put(files, NEXT_REMOTE + path, writeUci({ name, sections: named }));
  // Even if empty: without it the old agent would save the controller's values as the router's.
  put(files, STORED + path, writeUci({ name, sections: beneath }));
}

function writeFiles(files: Files, ledger: Ledger): void {
  let [added, modified] = ["", ""];
  for (const { path, former, controller } of ledger.files) {
    // The old agent puts these paths into shell commands unquoted.
    if (!controller || !/^[\w./-]+$/.test(path)) continue;
    put(files, NEXT_REMOTE + path, readState(files, path)?.content ?? "");
    if (former) put(files, STORED + path, former.content, former);
    if (former) modified += `${path}\n`;
    else added += `${path}\n`;
  }
  put(files, ADDED_LIST, added);
  put(files, MODIFIED_LIST, modified);
}

function put(files: Files, path: string, text: string, as: NewAttributes = PRIVATE_FILE): void {
  makeFolder(files, parentOf(path));
  saveFile(files, path, text, as);
}

function makeFolder(files: Files, folder: string): void {
  for (const missing of missingFolders(files, folder)) makeDurableFolder(files, missing, 0o755);
}
