import { backoff, jitter, obeying } from "../../net/backoff.ts";
import type { Problem } from "../../problems/problem.ts";
import type { Settings } from "../../settings/settings.ts";
import { Flag, sleep, unless } from "../../world/wait.ts";
import type { World } from "../../world/world.ts";
import type { SampleQueue } from "./queue.ts";
import { isRegistered, type Outcome, upload } from "./upload.ts";

const FIRST_RETRY = 10_000;
const LONGEST_RETRY = 600_000;
/** A fleet that comes back from an outage sends its backlog in bursts, with a rest between. */
const BURST = 10;
const REST = 3000;

/** Empties the queue towards the controller: oldest first, one request at a time. */
export class Sender {
  private readonly world: World;
  private readonly settings: () => Settings;
  private readonly queue: SampleQueue;
  private readonly report: (problem: Problem | undefined) => void;
  private readonly stopped: Flag;
  private readonly hurried = new Flag();
  private failures = 0;
  /** The last `Retry-After`. It binds only towards the server that sent it. */
  private embargo = { url: "", until: 0 };

  constructor(
    world: World,
    settings: () => Settings,
    queue: SampleQueue,
    report: (problem: Problem | undefined) => void,
    stopped: Flag,
  ) {
    this.world = world;
    this.settings = settings;
    this.queue = queue;
    this.report = report;
    this.stopped = stopped;
  }

  /** Cuts short a pause of our own choosing, but never one that the server asked for. */
  hurry(): void {
    this.failures = 0;
    this.hurried.set();
  }

  /** Ends when the queue is empty, the router is not registered, or the sender is stopped. */
  async drain(): Promise<void> {
    let sentInARow = 0;
    while (!this.stopped.isSet) {
      const { controller } = this.settings();
      const sample = this.queue.oldest;
      if (!sample || !isRegistered(controller)) return;
      this.hurried.take();
      const wait = this.embargo.until - this.world.clock.monotonic();
      if (this.embargo.url === controller.url && wait > 0) {
        await this.pause(wait);
        continue;
      }
      const task = upload(this.world, controller, sample, this.queue.length === 1);
      const outcome = await unless(this.stopped, task);
      if (this.stopped.isSet) return;
      if (outcome.kind !== "failed") this.queue.remove(sample);
      sentInARow = outcome.kind === "failed" ? 0 : sentInARow + 1;
      await this.follow(outcome, controller.url, sentInARow);
    }
  }

  /** Makes the outcome known, and waits for as long as it calls for. */
  private async follow(outcome: Outcome, url: string, sent: number): Promise<void> {
    const { clock, log } = this.world;
    const random = (): number => this.world.random();
    const { monitoring } = this.settings();
    const interval = monitoring.interval * 1000;
    this.report(outcome.kind === "delivered" ? undefined : outcome.problem);
    if (outcome.kind === "failed") {
      this.embargo = { url, until: clock.monotonic() + obeying(outcome.retryAfter, 0, random) };
      const range = {
        first: Math.min(FIRST_RETRY, interval),
        cap: Math.min(LONGEST_RETRY, 4 * interval),
      };
      return this.pause(backoff(range, ++this.failures, random));
    }
    this.failures = 0;
    if (outcome.kind === "delivered" && monitoring.verbose_mode) {
      log("info", `Delivered a health sample; ${this.queue.length} still waiting`);
    }
    if (sent % BURST === 0) await this.pause(jitter(Math.min(REST, interval), random));
  }

  private pause(milliseconds: number): Promise<void> {
    return sleep(this.world.clock, milliseconds, this.stopped, this.hurried);
  }
}
