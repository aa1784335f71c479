import { type Entry, readEntries } from "../history/entries.ts";
import { readGenerations } from "../history/generations.ts";
import type { Problem } from "../problems/problem.ts";
import { readHead } from "../store/record.ts";
import { isoTime } from "../text/time.ts";
import type { Files } from "../world/files.ts";

export interface Change extends Pick<Entry, "source" | "outcome" | "packages" | "files"> {
  /** Null for a change that was not kept. */
  readonly generation: number | null;
  readonly time: string;
  readonly checksum: string | null;
  readonly problem: Problem | null;
  /** Whether `rollback` and `diff` can use it. */
  readonly restorable: boolean;
}

export interface History {
  readonly current: number;
  /** Newest first. */
  readonly changes: readonly Change[];
}

export function history(files: Files): History {
  const kept = readGenerations(files);
  const changes = readEntries(files).map(
    ({
      generation = null,
      time,
      checksum = null,
      problem = null,
      created: _,
      ...entry
    }): Change => ({
      generation,
      time: isoTime(time),
      ...entry,
      checksum,
      problem,
      restorable: generation !== null && kept.has(generation),
    }),
  );
  return { current: readHead(files).generation, changes: changes.reverse() };
}
