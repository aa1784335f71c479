import type { Task } from "../../../agent/world/task.ts";
import type { Cancel } from "../../../ubus-bindings/ubus/bus.ts";
import type { VirtualClock } from "../virtual-clock.ts";

/** Starts some work that calls `done` later, and gives the way to abandon it. */
export type Work<Result> = (done: (result: Result) => void) => Cancel;

/** The span of a boot, a service or a process. Once it ends, nothing that it awaited arrives. */
export class Lifetime {
  isAlive = true;
  readonly #clock: VirtualClock;
  readonly #name: string | undefined;
  readonly #owned = new Set<() => void>();
  #waits = 0;
  #release: Cancel | undefined;

  /**
   * With a name it is a process, and time stands still whenever that waits for nothing simulated:
   * it must then be busy in real time, loading a module.
   */
  constructor(clock: VirtualClock, name?: string) {
    this.#clock = clock;
    this.#name = name;
    this.#countWaits(0);
  }

  end(): void {
    this.isAlive = false;
    for (const dispose of this.#owned) dispose();
    this.#countWaits(0);
  }

  /** Calls `dispose` once: when the returned function is called, or else at the end. */
  own(dispose: () => void): Cancel {
    const once = (): void => void (this.#owned.delete(once) && dispose());
    this.#owned.add(once);
    if (!this.isAlive) once();
    return once;
  }

  /** In whole milliseconds, as the real host's timers. */
  after(milliseconds: number, callback: () => void): Cancel {
    return this.#wait((done) => this.#clock.after(Math.ceil(milliseconds), done), callback);
  }

  task<Result>(work: Work<Result>, cancelled: Result): Task<Result> {
    let cancel = (): void => {};
    const result = new Promise<Result>((resolve) => {
      const abandon = this.#wait(work, resolve);
      cancel = () => {
        abandon();
        if (this.isAlive) resolve(cancelled);
      };
    });
    return { result, cancel };
  }

  #wait<Result>(work: Work<Result>, deliver: (result: Result) => void): Cancel {
    if (!this.isAlive) return () => {};
    this.#countWaits(1);
    const abandon = work((result) => {
      if (!this.#owned.has(finish)) return;
      finish();
      deliver(result);
    });
    const finish = this.own(() => {
      abandon();
      this.#countWaits(-1);
    });
    return finish;
  }

  #countWaits(change: number): void {
    this.#waits += change;
    this.#release?.();
    const isBusy = this.#name !== undefined && this.isAlive && this.#waits === 0;
    this.#release = isBusy ? this.#clock.hold(`${this.#name} waits for nothing`) : undefined;
  }
}
