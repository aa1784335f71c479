/** Locks and notes in RAM, through which belay's processes see each other. */
import { isFull } from "../problems/explain.ts";
import type { Files, Lock } from "../world/files.ts";
import { RUN_FOLDER } from "./paths.ts";
import { makeFolders, PRIVATE_FILE, temporaryFor } from "./replace.ts";
import { parseObject } from "./state-folder.ts";

/** The kernel drops a lock when its process dies, so holding one also proves being alive. */
export type LockName = "daemon" | "transaction" | "client" | "waiter" | "health";

export type NoteName =
  | "daemon"
  | "countdown"
  | "decision"
  | "job"
  | "progress"
  | "boot"
  | "informed"
  | "embargo"
  | "installer"
  | "wifi"
  | "delivery"
  | "receipt"
  | "timers"
  | `call.${string}`
  | "rejection";

export function tryRunLock(files: Files, name: LockName): Lock | undefined {
  const path = `${RUN_FOLDER}/${name}.lock`;
  if (!files.stat(path)) {
    makeFolders(files, RUN_FOLDER, 0o700);
    files.write(path, "", PRIVATE_FILE);
  }
  return files.tryLock(path);
}

export function isLocked(files: Files, name: LockName): boolean {
  const path = `${RUN_FOLDER}/${name}.lock`;
  if (!files.stat(path)) return false;
  const lock = files.tryLock(path);
  lock?.release();
  return lock === undefined;
}

/** Notes never outlive a boot, so whoever reads one may trust its shape. */
export function readNote<Note>(files: Pick<Files, "read">, name: NoteName): Note | undefined {
  return parseObject(files.read(`${RUN_FOLDER}/${name}.json`)) as Note | undefined;
}

export function writeNote(files: Files, name: NoteName, note: object): void {
  const path = `${RUN_FOLDER}/${name}.json`;
  const text = JSON.stringify(note);
  const temporary = temporaryFor(path);
  makeFolders(files, RUN_FOLDER, 0o700);
  try {
    files.write(temporary, text, PRIVATE_FILE);
    files.rename(temporary, path);
  } catch (error) {
    if (!isFull(error)) throw error;
    // A full /tmp still has the page that the old note lies in.
    files.write(path, text, PRIVATE_FILE);
  }
}

export function removeNote(files: Files, name: NoteName): void {
  files.remove(`${RUN_FOLDER}/${name}.json`);
}
