import type { Transport } from "./bus.ts";
import { Status, UbusError } from "./error.ts";

/** Milliseconds. ubusd has no timers, and says nothing when a service dies in mid-call. */
const DEFAULT_TIMEOUT = 30_000;

/** Settles as `step` does, or rejects when the time is up. Takes one step at a time. */
export type Deadline = <Result>(step: Promise<Result>) => Promise<Result>;

/** Runs work whose steps share one time limit. The timer ends with the work. */
export async function withDeadline<Result>(
  transport: Transport,
  timeout: number | undefined,
  work: (deadline: Deadline) => Promise<Result>,
): Promise<Result> {
  const milliseconds = timeout ?? DEFAULT_TIMEOUT;
  let expired: UbusError | undefined;
  let abandon: ((error: UbusError) => void) | undefined;
  const cancel = transport.after(milliseconds, () => {
    expired = new UbusError(Status.Timeout, `timed out after ${Math.round(milliseconds)} ms`);
    abandon?.(expired);
  });
  try {
    return await work(
      (step) =>
        new Promise((resolve, reject) => {
          abandon = reject;
          if (expired) reject(expired);
          step.then(resolve, reject);
        }),
    );
  } finally {
    cancel();
  }
}
