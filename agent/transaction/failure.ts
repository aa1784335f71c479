import type { Problem } from "../problems/problem.ts";
import { bootId } from "../router/boot.ts";
import { firmwareId } from "../router/firmware.ts";
import type { Session } from "../session.ts";
import type { Try, Verdict } from "../store/attempt.ts";
import { readHead } from "../store/record.ts";

/**
 * Remembers that a try failed, which makes an `error` report due. The same failure met again is
 * not written again, so that it is reported once and wears no flash.
 */
export function noteFailure(
  { world, attempts }: Session,
  { uuid, checksum, tries }: Try,
  verdict: Verdict,
  problem: Problem,
): void {
  const { files, clock } = world;
  const firmware = firmwareId((path) => files.read(path));
  const failure = { uuid, checksum, tries, verdict, firmware };
  const known = attempts.read(readHead(files)).failure;
  const isKnown =
    known?.problem.code === problem.code &&
    Object.entries(failure).every(([name, value]) => known[name as keyof typeof failure] === value);
  if (isKnown) return;
  const when = { time: clock.wall(), at: clock.monotonic(), boot: bootId(world) };
  attempts.write({ failure: { ...failure, problem, ...when }, reported: false });
}
