import { encodeText } from "../../ubus-bindings/text.ts";
import type { FileState } from "../plan/step.ts";
import { Refusal } from "../problems/problem.ts";
import { isInRam, parentOf, STATE_FOLDER } from "../store/paths.ts";
import { missingFolders } from "../store/replace.ts";
import type { Files } from "../world/files.ts";
import { type Change, fileSteps } from "./change.ts";

/** What a file system spends on a file besides its content. */
const FILE_OVERHEAD = 512;
/** For the journal and the outcome, and so that the router is not left with a full flash. */
const RESERVE = 16 * 1024;

function cost(state: Pick<FileState, "content"> | undefined): number {
  return state ? encodeText(state.content).length + FILE_OVERHEAD : 0;
}

/** The flash that a change needs at its fullest: the snapshot, the new files, and one restore. */
export function spaceNeeded(change: Change): number {
  let total = RESERVE + cost({ content: change.record });
  let largestOld = 0;
  for (const step of fileSteps(change.steps)) {
    const old = cost(step.before);
    largestOld = Math.max(largestOld, old);
    total += old + (isInRam(step.path) ? 0 : cost(step.after));
  }
  return total + largestOld;
}

export function hasRamOverlay(files: Pick<Files, "read">): boolean {
  return /^overlayfs:\/tmp\/root /m.test(files.read("/proc/mounts") ?? "");
}

/** Throws a Refusal unless the flash can hold the change and its undoing. */
export function checkStorage(files: Files, change: Change): void {
  if (hasRamOverlay(files)) {
    const message = "the overlay is in RAM, not on flash, so nothing written would be kept";
    throw new Refusal("ram-overlay", message);
  }
  checkSpace(files, parentOf(STATE_FOLDER), spaceNeeded(change), "the overlay");
  // A file may lie on a mount of its own.
  const byFolder = new Map<string, number>();
  for (const { path, after } of fileSteps(change.steps)) {
    const folder = parentOf(missingFolders(files, parentOf(path))[0] ?? path);
    byFolder.set(folder, (byFolder.get(folder) ?? 0) + cost(after));
  }
  for (const [folder, needed] of byFolder) {
    checkSpace(files, folder, needed, `the file system of ${folder}`);
  }
}

function checkSpace(files: Files, folder: string, needed: number, name: string): void {
  const { free } = files.space(folder);
  if (free >= needed) return;
  const figures = `${Math.ceil(needed / 1024)} kB of space needed, ${Math.floor(free / 1024)} kB free`;
  throw new Refusal("no-space", `${name} is full: ${figures}`);
}

/** Throws a Refusal if someone changed a file after the plan was made from it. */
export function checkUnchanged(files: Files, change: Change): void {
  for (const { path, before } of fileSteps(change.steps)) {
    if (files.read(path) !== before?.content) {
      throw new Refusal("busy", `another program has just changed ${path}`);
    }
  }
}
