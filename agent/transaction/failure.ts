import { keepFailure } from "../history/keep.ts";
import type { Problem } from "../problems/problem.ts";
import { bootId } from "../router/boot.ts";
import { firmwareId } from "../router/firmware.ts";
import type { Session } from "../session.ts";
import type { Try, Verdict } from "../store/attempt.ts";
import { readHead } from "../store/record.ts";
import { summarize } from "./change.ts";
import { markRestored } from "./conclude.ts";
import type { Journal } from "./journal.ts";

/**
 * Remembers that a try failed, which makes an `error` report due. The same failure met again is
 * not written again, so that it is reported once and wears no flash. Says whether it was new.
 */
export function noteFailure(
  { world, attempts }: Session,
  { uuid, checksum, tries }: Try,
  verdict: Verdict,
  problem: Problem,
): boolean {
  const { files, clock } = world;
  const firmware = firmwareId((path) => files.read(path));
  const failure = { uuid, checksum, tries, verdict, firmware };
  const known = attempts.read(readHead(files)).failure;
  const isKnown =
    known?.problem.code === problem.code &&
    Object.entries(failure).every(([name, value]) => known[name as keyof typeof failure] === value);
  if (isKnown) return false;
  const when = { time: clock.wall(), at: clock.monotonic(), boot: bootId(world) };
  attempts.write({ failure: { ...failure, problem, ...when }, reported: false });
  return true;
}

/** Closes the journal of a change whose files are all back. */
export function closeRestored(
  session: Session,
  journal: Journal,
  cause: Problem,
  paths: readonly string[],
): void {
  const { origin } = journal;
  if ("checksum" in origin) noteFailure(session, origin, "inconclusive", cause);
  markRestored(session.world);
  const checksum = "checksum" in origin ? origin.checksum : undefined;
  const what = { source: origin.source, checksum, ...summarize(paths) };
  keepFailure(session.world, { ...what, outcome: "rolled-back", problem: cause });
}
