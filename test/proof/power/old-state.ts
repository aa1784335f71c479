/** What the checks make of openwisp-config's state. */
import { RECORD } from "../../../agent/store/paths.ts";
import { importRecord } from "../../../agent/takeover/import-record.ts";
import { IMPORTED, OLD_FOLDER, REMOTE } from "../../../agent/takeover/old-state.ts";
import { SimDisk } from "../../lab/sim/disk.ts";
import type { Tree } from "../../lab/sim/flash.ts";
import { VirtualClock } from "../../lab/virtual-clock.ts";

/** With the record that counts: while an import is due, the one that it would write. */
export function withImport(tree: Tree): Tree {
  if (!tree.has(REMOTE)) return tree;
  const { record } = importRecord({ files: new SimDisk(tree), clock: new VirtualClock() });
  return new Map(tree).set(RECORD, { kind: "file", mode: 0o600, uid: 0, gid: 0, text: record });
}

/** What `tree` lacks of a whole handback. `model` has had one, and has moved it aside again. */
export function lostFromHandback(tree: Tree, model: Tree): string[] {
  return [...model].flatMap(([aside, { text }]) => {
    const path = aside.replace(IMPORTED, OLD_FOLDER);
    return aside.startsWith(`${IMPORTED}/`) && tree.get(path)?.text !== text ? [path] : [];
  });
}

/** Neither agent reads what a handback that broke off has left here, and the next clears it. */
export function isAbandoned(path: string): boolean {
  return [IMPORTED, `${REMOTE}.next`].some((folder) => path.startsWith(`${folder}/`));
}
