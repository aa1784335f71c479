import type { HttpReply } from "../world/http.ts";

/** All times are milliseconds. */
export interface BackoffRange {
  readonly first: number;
  readonly cap: number;
}

/** A server that asks for more than this is mistaken, and a fleet must not go silent for it. */
const LONGEST_RETRY_AFTER = 6 * 3600_000;

/** Within a tenth either way, so that routers which started together drift apart. */
export function jitter(milliseconds: number, random: () => number): number {
  return milliseconds * (0.9 + 0.2 * random());
}

/** The pause after this many failures in a row: doubling up to the cap, less up to a half. */
export function backoff(range: BackoffRange, failures: number, random: () => number): number {
  const longest = Math.min(range.cap, range.first * 2 ** Math.max(0, failures - 1));
  return longest * (0.5 + 0.5 * random());
}

/** The pause that the reply's `Retry-After` asks for. */
export function retryAfter(reply: HttpReply, wallNow: number): number | undefined {
  const header = reply.headers.get("retry-after")?.trim();
  if (!header) return undefined;
  // A date is measured against the server's own clock, because the router's may be years out.
  const serverNow = Date.parse(reply.headers.get("date") ?? "") || wallNow;
  const pause = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - serverNow;
  return pause >= 0 ? Math.min(pause, LONGEST_RETRY_AFTER) : undefined;
}

/** The later of our own pause and the server's, which is only ever jittered upwards. */
export function obeying(asked: number | undefined, pause: number, random: () => number): number {
  return Math.max(pause, (asked ?? 0) * (1 + 0.25 * random()));
}
