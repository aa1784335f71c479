/** What to do about the checksum that a source has just named. */
import { firmwareId } from "../router/firmware.ts";
import type { Session } from "../session.ts";
import type { Attempt, Failure } from "../store/attempt.ts";
import { type Applied, readHead } from "../store/record.ts";

/** An inconclusive change is tried again three times. */
export const MOST_TRIES = 4;

export interface Situation {
  readonly uuid: string;
  readonly checksum: string;
  readonly firmware: string;
  readonly applied: Applied | undefined;
  readonly attempt: Attempt;
  readonly forced: boolean;
}

export type Decision =
  | { readonly kind: "unchanged" }
  /** `tries` counts the times that this checksum has been written before. */
  | { readonly kind: "apply"; readonly tries: number }
  /** It failed, and stays failed until it changes or is forced. */
  | { readonly kind: "leave"; readonly failure: Failure }
  /** It failed, and is tried again once its pause is over. */
  | { readonly kind: "retry"; readonly failure: Failure };

/** Adds what the router remembers to what is on offer. */
export function readSituation(
  { world, attempts }: Session,
  offer: Pick<Situation, "uuid" | "checksum" | "forced">,
): Situation {
  const head = readHead(world.files);
  const firmware = firmwareId((path) => world.files.read(path));
  return { ...offer, firmware, applied: head.applied, attempt: attempts.read(head) };
}

function sameDevice(a: string, b: string): boolean {
  return a.replaceAll("-", "") === b.replaceAll("-", "");
}

function isAbout(known: Applied | Failure | undefined, now: Situation): boolean {
  return known?.checksum === now.checksum && sameDevice(known.uuid, now.uuid);
}

export function willBeRetried({ verdict, tries }: Failure): boolean {
  return verdict === "not-ready" || (verdict === "inconclusive" && tries < MOST_TRIES);
}

export function decide(now: Situation): Decision {
  const { failure } = now.attempt;
  const latest = failure ?? now.applied;
  // After a failure even the applied checksum is applied again, as the server waits to hear of it.
  if (now.forced || !isAbout(latest, now) || latest?.firmware !== now.firmware) {
    return { kind: "apply", tries: 0 };
  }
  if (!failure) return { kind: "unchanged" };
  return { kind: willBeRetried(failure) ? "retry" : "leave", failure };
}

/**
 * A report names no checksum, so a late one would be taken for the answer to a newer
 * configuration. It would even complete a deactivation that has not been applied.
 */
export function isReportDue(now: Situation): boolean {
  return !now.attempt.reported && isAbout(now.attempt.failure ?? now.applied, now);
}
