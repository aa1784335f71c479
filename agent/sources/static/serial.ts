/** The highest serial that this router has accepted. No rollback touches it. */
import { Refusal } from "../../problems/problem.ts";
import { SERIAL } from "../../store/paths.ts";
import { PRIVATE_FILE, saveFile } from "../../store/replace.ts";
import {
  ensureStateFolder,
  FORMAT,
  parseObject,
  refuseLaterFormat,
} from "../../store/state-folder.ts";
import type { Files } from "../../world/files.ts";

export interface Stamp {
  readonly serial: number;
  /** Of the document that bore it. */
  readonly sha512: string;
}

/** A damaged file is refused: taking it for none would let every old document back in. */
export function readHighest(files: Pick<Files, "read">): Stamp | undefined {
  const text = files.read(SERIAL);
  if (text === undefined) return undefined;
  const { format, serial, sha512 } = parseObject(text) ?? {};
  refuseLaterFormat(SERIAL, format);
  if (typeof serial === "number" && typeof sha512 === "string") return { serial, sha512 };
  throw new Refusal("bad-state", `${SERIAL} is damaged; without it, any serial is accepted once`);
}

/** Writes even what is there already: the process that wrote it may have died before its sync. */
export function saveHighest(files: Files, stamp: Stamp): void {
  ensureStateFolder(files);
  saveFile(files, SERIAL, `${JSON.stringify({ format: FORMAT, ...stamp })}\n`, PRIVATE_FILE);
}
