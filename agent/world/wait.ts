import type { Cancel } from "../../ubus-bindings/ubus/bus.ts";
import type { Clock } from "./clock.ts";
import type { Task } from "./task.ts";

/** A remembered request, such as "stop" or "poll now", that waits can end on. */
export class Flag {
  isSet = false;
  private readonly watchers = new Set<() => void>();

  set(): void {
    this.isSet = true;
    for (const watcher of [...this.watchers]) watcher();
  }

  /** Clears the flag, and says whether it was set. */
  take(): boolean {
    const wasSet = this.isSet;
    this.isSet = false;
    return wasSet;
  }

  /** Calls back whenever the flag is set, and at once if it already is. */
  watch(watcher: () => void): Cancel {
    this.watchers.add(watcher);
    if (this.isSet) watcher();
    return (): void => void this.watchers.delete(watcher);
  }
}

/** Ends early when any of the flags is set. */
export async function sleep(clock: Clock, milliseconds: number, ...flags: Flag[]): Promise<void> {
  const cancels: Cancel[] = [];
  await new Promise<void>((resolve) => {
    cancels.push(clock.after(Math.max(0, milliseconds), resolve));
    for (const flag of flags) cancels.push(flag.watch(resolve));
  });
  for (const cancel of cancels) cancel();
}

/** The promise's value, or undefined when it takes too long. The work itself goes on. */
export function within<T>(
  clock: Clock,
  milliseconds: number,
  promise: Promise<T>,
): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const cancel = clock.after(Math.max(0, milliseconds), () => resolve(undefined));
    promise.then(resolve, reject).finally(cancel).catch(reject);
  });
}

/** The task's result, cancelling it when the flag is set. */
export function unless<T>(flag: Flag, task: Task<T>): Promise<T> {
  return task.result.finally(flag.watch(() => task.cancel()));
}

/** The same task, cancelled when its time is up. */
export function limited<T>(clock: Clock, milliseconds: number, task: Task<T>): Task<T> {
  const cancelTimer = clock.after(Math.max(0, milliseconds), () => task.cancel());
  return { result: task.result.finally(cancelTimer), cancel: () => task.cancel() };
}

export function mapTask<From, To>(task: Task<From>, map: (result: From) => To): Task<To> {
  return { result: task.result.then(map), cancel: () => task.cancel() };
}
