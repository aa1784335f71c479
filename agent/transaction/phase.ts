import {
  JOURNAL,
  NEXT_RECORD,
  SNAPSHOT_PREFIX,
  STATE_FOLDER,
  UNDONE_RECORD,
} from "../store/paths.ts";
import { temporaryFor } from "../store/replace.ts";
import type { Files } from "../world/files.ts";

/**
 * Where a transaction stands, as told by the files on flash alone.
 *
 *     idle ─▶ leftovers ─▶ unconfirmed ─┬─ confirm: rename the next record ─┬─▶ leftovers ─▶ idle
 *                                       ├─ restore: remove the next record ─┤
 *                                       └─ boot script restores ─▶ undone ──┘
 */
export type Phase =
  | "idle"
  /** Live files match the record: the change has not begun, or has been decided. */
  | "leftovers"
  /** The journal and the next record both exist. Live files may be old, new or a mixture. */
  | "unconfirmed"
  /** The boot script has put the files back, but could not note why. */
  | "undone";

const FIXED_NAMES = new Set([
  UNDONE_RECORD,
  ...[JOURNAL, NEXT_RECORD].flatMap((path) => [path, temporaryFor(path)]),
]);

/** The files that only a transaction under way has use for. */
export function transactionFiles(files: Pick<Files, "list">): string[] {
  return files
    .list(STATE_FOLDER)
    .map((name) => `${STATE_FOLDER}/${name}`)
    .filter((path) => FIXED_NAMES.has(path) || path.startsWith(SNAPSHOT_PREFIX));
}

export function readPhase(files: Pick<Files, "list">): Phase {
  const present = transactionFiles(files);
  if (present.includes(JOURNAL) && present.includes(NEXT_RECORD)) return "unconfirmed";
  if (present.includes(JOURNAL) && present.includes(UNDONE_RECORD)) return "undone";
  return present.length > 0 ? "leftovers" : "idle";
}
