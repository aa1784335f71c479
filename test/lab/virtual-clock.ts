import type { Clock } from "../../agent/world/clock.ts";

interface Timer {
  readonly at: number;
  readonly callback: () => void;
}

/** Lets every promise chain that is ready run to its next wait. */
const settle = () => new Promise<void>((resolve) => setImmediate(resolve));

/** A clock that moves only when told, so that a test can skip an hour. */
export class VirtualClock implements Clock {
  /** Wall time at monotonic zero. Assign to it to make the wall clock jump. */
  wallOffset: number;
  private now = 0;
  /** Earliest first; timers for one instant stay in the order they were set. */
  private timers: Timer[] = [];

  constructor(wallStart = Date.UTC(2027, 0, 15)) {
    this.wallOffset = wallStart;
  }

  monotonic() {
    return this.now;
  }

  wall() {
    return this.wallOffset + this.now;
  }

  after(milliseconds: number, callback: () => void) {
    const timer = { at: this.now + Math.max(0, milliseconds), callback };
    const index = this.timers.findLastIndex((other) => other.at <= timer.at);
    this.timers.splice(index + 1, 0, timer);
    return () => {
      this.timers = this.timers.filter((other) => other !== timer);
    };
  }

  /** Moves time on, firing each timer in turn. Stops early, and says so, once `done` holds. */
  async advance(milliseconds: number, done = () => false): Promise<boolean> {
    const end = this.now + milliseconds;
    for (await settle(); !done(); await settle()) {
      const next = this.timers[0];
      if (!next || next.at > end) {
        this.now = end;
        return false;
      }
      this.timers.shift();
      this.now = next.at;
      next.callback();
    }
    return true;
  }

  /** Moves time on until the promise settles. */
  async run<T>(promise: Promise<T>, limit = 24 * 3600_000): Promise<T> {
    let settled = false;
    const mark = () => {
      settled = true;
    };
    promise.then(mark, mark);
    if (!(await this.advance(limit, () => settled))) throw new Error(`not done in ${limit} ms`);
    return promise;
  }
}
