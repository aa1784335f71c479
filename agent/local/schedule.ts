/**
 * The one change that waits on flash for its moment: a short line of JSON that says when, and then
 * the task. The daemon and `status` load this, so it knows nothing of documents.
 */
import { SCHEDULED } from "../store/paths.ts";
import { FORMAT, parseObject } from "../store/state-folder.ts";
import type { Files } from "../world/files.ts";

/** Bytes that hold the first line. */
const HEAD = 128;

/** In wall time. Undefined when no change is staged that this belay can read. */
export function readMoment(files: Pick<Files, "read">): number | undefined {
  const { format, at } = parseObject(files.read(SCHEDULED, HEAD)?.split("\n", 1)[0]) ?? {};
  return format === FORMAT && typeof at === "number" ? at : undefined;
}
