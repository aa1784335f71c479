/** What the daemon tells other belay processes about itself, through a note in RAM. */
import type { Problem } from "../problems/problem.ts";
import type { Poll } from "../sources/poll.ts";
import { isLocked, readNote } from "../store/run-folder.ts";
import type { Files } from "../world/files.ts";

/** One round of the daemon's work, as `belay sync` reports it. */
export interface RoundResult {
  readonly outcome: Poll["outcome"];
  readonly problem?: Problem | undefined;
}

export interface Notice {
  readonly pid: number;
  /**
   * Rounds begun and ended, so that a command can wait for one that began after it asked. A round
   * that nobody asked for counts as begun only once it has ended.
   */
  readonly begun: number;
  readonly ended: number;
  /** The latest round that began with any request. */
  readonly prompted?: number;
  /** The latest round that began with a request to apply afresh. */
  readonly forced: number;
  readonly result?: RoundResult | undefined;
  /** Monotonic time of the controller's last well-formed answer. */
  readonly lastContact?: number | undefined;
  /** Those that only the daemon knows of. */
  readonly problems: readonly Problem[];
}

export function readNotice(files: Files): { running: boolean; notice: Notice | undefined } {
  return { running: isLocked(files, "daemon"), notice: readNote<Notice>(files, "daemon") };
}
