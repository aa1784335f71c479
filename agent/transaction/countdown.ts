import type { Source } from "../store/record.ts";
import { isLocked, readNote, writeNote } from "../store/run-folder.ts";
import type { World } from "../world/world.ts";
import { readPhase } from "./phase.ts";

interface Countdown {
  readonly source: Source;
  /** Monotonic. Absent while the reload runs, since the countdown starts after it. */
  readonly deadline?: number;
}

/** An unconfirmed change, as other processes see it. */
export interface Pending {
  readonly source: Source;
  /** Null until the reload has ended. */
  readonly secondsLeft: number | null;
}

export function publishCountdown({ files }: World, countdown: Countdown): void {
  writeNote(files, "countdown", countdown);
}

/** `orphaned` when the process that made the change is gone. */
export function readPending({ files, clock }: World): Pending | "orphaned" | undefined {
  if (readPhase(files) !== "unconfirmed") return undefined;
  if (!isLocked(files, "transaction")) return "orphaned";
  const { source = "controller", deadline } = readNote<Countdown>(files, "countdown") ?? {};
  const left = deadline === undefined ? null : Math.ceil((deadline - clock.monotonic()) / 1000);
  return { source, secondsLeft: left && Math.max(0, left) };
}
