/** The files by which scripts written for openwisp-config follow what the agent does. */
import type { Files } from "../world/files.ts";
import { OPENWISP_CHECKSUM, OPENWISP_RUN_FOLDER, parentOf } from "./paths.ts";
import { makeDurableFolder, makeFolders, replaceFile } from "./replace.ts";

export type Marker = "applying_conf" | "bootup" | "monitoring-bootup" | "checksum";

const READABLE = { mode: 0o644 };

export function hasMarker(files: Files, marker: Marker): boolean {
  return files.stat(`${OPENWISP_RUN_FOLDER}/${marker}`) !== undefined;
}

export function setMarker(files: Files, marker: Marker, present: boolean, text = ""): void {
  const path = `${OPENWISP_RUN_FOLDER}/${marker}`;
  if (!present) {
    files.remove(path);
    return;
  }
  makeFolders(files, OPENWISP_RUN_FOLDER);
  files.write(path, text, READABLE);
}

/** Durably, because a missing checksum file asks for the configuration to be applied again. */
export function refreshChecksumFile(files: Files, checksum: string): void {
  const text = `${checksum}\n`;
  const folder = parentOf(OPENWISP_CHECKSUM);
  if (files.read(OPENWISP_CHECKSUM) !== text) {
    makeDurableFolder(files, folder, 0o755);
    replaceFile(files, OPENWISP_CHECKSUM, text, READABLE);
  }
  // Even if it was right already: the process that wrote it may have died before it could sync.
  files.sync(folder);
}
