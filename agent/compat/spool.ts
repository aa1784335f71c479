/** The folder in which `openwisp-monitoring --mode collect` leaves samples for `--mode send`. */
import { decodeText } from "../../ubus-bindings/text.ts";
import { gunzip } from "../archive/gzip.ts";
import { MAX_SAMPLES } from "../health/sending/queue.ts";
import { formatTime } from "../health/sending/upload.ts";
import { freeRam } from "../router/ram.ts";
import { OPENWISP_RUN_FOLDER } from "../store/paths.ts";
import { makeFolders, PRIVATE_FILE, replaceFile } from "../store/replace.ts";
import type { Files } from "../world/files.ts";

const FOLDER = `${OPENWISP_RUN_FOLDER}/monitoring`;
const NAME = /^(\d\d)-(\d\d)-(\d{4})_(\d\d:\d\d:\d\d)(?:\.gz)?$/;

export interface Spooled {
  readonly path: string;
  /** Wall time. */
  readonly time: number;
}

/** Oldest first, which their names are not once a month has ended. */
export function listSpool(files: Pick<Files, "list">): Spooled[] {
  return files
    .list(FOLDER)
    .filter((name) => NAME.test(name))
    .map((name) => ({
      path: `${FOLDER}/${name}`,
      time: Date.parse(name.replace(NAME, "$3-$2-$1T$4Z")),
    }))
    .filter(({ time }) => !Number.isNaN(time))
    .sort((a, b) => a.time - b.time);
}

/** Undefined when it has made way for a newer one. Throws `Refusal` if it is damaged. */
export function readSpooled(files: Files, { path }: Spooled): string | undefined {
  const bytes = files.readBytes(path);
  return bytes && decodeText(path.endsWith(".gz") ? gunzip(bytes, freeRam(files)) : bytes);
}

/** When RAM is short the new sample takes the place of the oldest. */
export function spool(files: Files, json: string, wall: number, shortOfMemory: boolean): void {
  makeFolders(files, FOLDER);
  const waiting = listSpool(files);
  const surplus = Math.max(waiting.length + 1 - MAX_SAMPLES, Number(shortOfMemory));
  for (const { path } of waiting.slice(0, surplus)) files.remove(path);
  replaceFile(files, `${FOLDER}/${formatTime(wall).replace(/\..*/, "")}`, json, PRIVATE_FILE);
}
