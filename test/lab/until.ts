import { setTimeout as sleep } from "node:timers/promises";

export interface UntilOptions {
  /** Milliseconds; 20 seconds if unset. */
  readonly timeout?: number | undefined;
  /** Text that helps to explain a timeout, such as a log. */
  readonly evidence?: () => string;
}

export type Check<T> = () => T | Promise<T>;
export type Found<T> = Exclude<NonNullable<T>, false>;

/**
 * Waits until `check` gives anything but `undefined`, `null` or `false`, and returns that.
 * `what` completes the sentence "Gave up waiting for …".
 */
export async function until<T>(
  what: string,
  check: Check<T>,
  { timeout = 20_000, evidence }: UntilOptions = {},
): Promise<Found<T>> {
  const deadline = performance.now() + timeout;
  for (;;) {
    const found = await check();
    if (found !== undefined && found !== null && found !== false) return found as Found<T>;
    if (performance.now() > deadline) {
      const message = `Gave up waiting for ${what} after ${timeout / 1000} s.`;
      throw new Error(evidence ? `${message}\n${evidence()}` : message);
    }
    await sleep(25);
  }
}
