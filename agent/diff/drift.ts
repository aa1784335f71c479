/** How the router differs from what the controller sent, going by the ledger alone. */
import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import type { Cell } from "../plan/cell.ts";
import { draftSections, loadDraft } from "../plan/draft.ts";
import type { FileEntry, Ledger, PackageEntry } from "../plan/ledger.ts";
import { type RouterView, readState } from "../plan/router-view.ts";
import { Unmanaged } from "../plan/unmanaged.ts";
import { packagePath } from "../router/packages.ts";
import { md5Hex } from "../text/md5.ts";
import type { Difference } from "./difference.ts";
import { diffFile, parseOrDamage } from "./files.ts";
import { diffPackages } from "./packages.ts";

/** Unmanaged sections are the operator's own, so they cannot drift. */
export function readDrift(
  files: RouterView,
  ledger: Ledger,
  unmanaged: readonly string[],
): Difference[] {
  return [
    ...ledger.packages.flatMap((entry) => packageDrift(files, entry, unmanaged)),
    ...ledger.files.flatMap((entry) => fileDrift(files, entry)),
  ];
}

function packageDrift(
  files: RouterView,
  entry: PackageEntry,
  unmanaged: readonly string[],
): Difference[] {
  const { name, owners, mode } = entry;
  if (!owners.includes("controller")) return [];
  const path = packagePath(name);
  const state = readState(files, path);
  const live = parseOrDamage(name, state?.content);
  const sentMode = typeof mode?.[1] === "number" ? { mode: mode[1] } : {};
  const outside = diffFile(path, { content: state?.content ?? "", ...sentMode }, state);
  return typeof live === "string"
    ? [...outside, { path, kind: "damage", before: null, after: live }]
    : [...outside, ...diffPackages(asSent(live, entry, new Unmanaged(unmanaged, name)), live)];
}

/** The live package with all of the controller's values in force. */
function asSent(
  { name, sections }: UciPackage,
  entry: PackageEntry,
  unmanaged: Unmanaged,
): UciPackage {
  const draft = loadDraft(name, sections, entry);
  for (const slot of draft.slots) {
    const sentType = slot.type.controller;
    if (sentType === undefined || unmanaged.covers(slot.name, slot.lastType)) continue;
    slot.gone = sentType === null;
    const cells: Cell<unknown>[] = [slot.type, ...slot.options.values()];
    for (const cell of cells) if (cell.controller !== undefined) cell.live = cell.controller;
  }
  return { name, sections: draftSections(draft) };
}

/** The ledger has only a hash of the content, so hashes are compared in its place. */
function fileDrift(files: RouterView, { path, controller }: FileEntry): Difference[] {
  if (!controller) return [];
  const state = readState(files, path);
  const sent = { content: controller.md5, mode: controller.mode };
  return diffFile(path, sent, state && { ...state, content: md5Hex(state.content) });
}
