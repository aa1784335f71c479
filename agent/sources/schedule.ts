/** When to ask the source next. Every pause is jittered, and in milliseconds. */
import { backoff, jitter, obeying } from "../net/backoff.ts";
import type { ControllerSettings } from "../settings/settings.ts";
import type { Trouble } from "./poll.ts";

/** Past this many intervals, waiting longer spares the server little and slows the return. */
const CAP_IN_INTERVALS = 4;
const DORMANT_INTERVALS = 5;
const LONGEST_BACKOFF = 300_000;
const OLD_AGENT_PAUSE = 15_000;
const LONGEST_DORMANCY = 3600_000;

export interface Standing {
  readonly trouble: Trouble | undefined;
  /** Polls in a row that met trouble, this one included. */
  readonly failures: number;
  readonly registered: boolean;
}

export function nextPause(
  settings: ControllerSettings,
  { trouble, failures, registered }: Standing,
  random: () => number,
): number {
  const interval = settings.interval * 1000;
  if (!trouble || trouble.problem.code === "not-joined") return jitter(interval, random);
  const { code } = trouble.problem;
  // Looking for it costs the controller nothing.
  if (code === "old-agent") return jitter(Math.min(interval, OLD_AGENT_PAUSE), random);
  const slow = Math.max(interval, Math.min(DORMANT_INTERVALS * interval, LONGEST_DORMANCY));
  const cap = Math.max(interval, Math.min(CAP_IN_INTERVALS * interval, LONGEST_BACKOFF));
  const first = registered ? Math.max(interval / 8, 1000) : settings.registration_interval * 1000;

  let pause = backoff({ first, cap: Math.max(cap, first) }, failures, random);
  if (code === "registration-refused") {
    // Only a person can put this right.
    pause = backoff({ first: 4 * first, cap: Math.max(slow, 4 * first) }, failures, random);
  } else if (code === "device-unknown") {
    const extra = jitter(settings.checksum_retry_delay * 1000, random);
    pause = isDormant(settings, failures) ? jitter(slow, random) : pause + extra;
  }
  return obeying(trouble.retryAfter, pause, random);
}

/** Where openwisp-config would exit, belay slows down. */
export function isDormant(settings: ControllerSettings, notFound: number): boolean {
  return notFound >= settings.checksum_max_retries;
}
