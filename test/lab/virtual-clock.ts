import type { Clock } from "../../agent/world/clock.ts";
import { settleImports } from "./lazy-imports.ts";
import { TimerQueue } from "./sim/timer-queue.ts";

/** Real milliseconds, since the last import, after which a hold is taken for a wait that nothing will end. */
const LONGEST_HOLD = 20_000;

/** A clock that moves only when told, so that a test can skip an hour. */
export class VirtualClock implements Clock {
  /** Wall time at monotonic zero. Assign to it to make the wall clock jump. */
  wallOffset: number;
  private now = 0;
  private readonly timers = new TimerQueue();
  private readonly holds = new Set<{ readonly reason: string }>();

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
    return this.timers.add(this.now + Math.max(0, milliseconds), callback);
  }

  /** Keeps time still for work that takes real time, such as `import()`. Returns the release. */
  hold(reason: string) {
    const hold = { reason };
    this.holds.add(hold);
    return () => void this.holds.delete(hold);
  }

  /** Moves time on, firing each timer in turn. Stops early, and says so, once `done` holds. */
  async advance(milliseconds: number, done = () => false): Promise<boolean> {
    const end = this.now + milliseconds;
    for (;;) {
      await settleImports();
      if (this.holds.size > 0) await this.outlastHolds();
      if (done()) return true;
      const next = this.timers.takeDue(end);
      this.now = Math.max(this.now, next?.at ?? end);
      if (!next) return false;
      next.callback();
    }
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

  private async outlastHolds() {
    let end = performance.now() + LONGEST_HOLD;
    for (let [hold] = this.holds; hold; [hold] = this.holds) {
      if (performance.now() > end) throw new Error(`time stands still: ${hold.reason}`);
      if (await settleImports()) end = performance.now() + LONGEST_HOLD;
    }
  }
}
