/** Whether the router counts as online, from the rounds of probing so far. */
export interface Verdict {
  /** Undefined until the rounds have told. */
  readonly online?: boolean | undefined;
  /** Like rounds in a row: positive for good ones, negative for failed ones. */
  readonly streak?: number;
  /** Since the link was last steady. */
  readonly outages?: number;
}

/** So many good rounds in a row make a link steady. */
const STEADY = 30;
const MOST_PATIENCE = 16;

/**
 * One good round is online, and `threshold` failed ones are offline. From the third outage of an
 * unsteady link on, each takes twice the failed rounds of the last, so the radios come to rest.
 */
export function judge(
  { online, streak = 0, outages = 0 }: Verdict,
  reached: boolean,
  threshold: number,
): Verdict {
  if (reached) {
    const good = Math.min(Math.max(streak, 0) + 1, STEADY);
    return { online: true, streak: good, outages: good < STEADY ? outages : 0 };
  }
  if (online === false) return { online, streak, outages };
  const failed = Math.max(-streak, 0) + 1;
  const patience = Math.min(2 ** Math.max(outages - 1, 0), MOST_PATIENCE);
  return failed < threshold * patience
    ? { online, streak: -failed, outages }
    : { online: false, streak: -failed, outages: outages + 1 };
}
