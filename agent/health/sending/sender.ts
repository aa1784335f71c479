import { backoff, jitter, obeying } from "../../net/backoff.ts";
import { tolerate } from "../../problems/explain.ts";
import type { Problem } from "../../problems/problem.ts";
import type { Settings } from "../../settings/settings.ts";
import { asDevice, type Device } from "../../sources/openwisp/client.ts";
import { readNote, tryRunLock, writeNote } from "../../store/run-folder.ts";
import { Flag, sleep, unless } from "../../world/wait.ts";
import type { World } from "../../world/world.ts";
import { OWN } from "./folders.ts";
import type { SampleQueue } from "./queue.ts";
import { type Outcome, upload } from "./upload.ts";

const FIRST_RETRY = 10_000;
const LONGEST_RETRY = 600_000;
/** A fleet that comes back from an outage sends its backlog in bursts, with a rest between. */
const BURST = 10;
const REST = 3000;
/** A server that answers 404 is asked this rarely, and after this long is kept no backlog. */
const ABSENCE = 3600_000;

/** The last `Retry-After`. It binds only towards the server that sent it. */
interface Embargo {
  readonly url: string;
  readonly until: number;
}

/** Empties the queue towards the controller: oldest first, one request at a time. */
export class Sender {
  private readonly world: World;
  private readonly settings: () => Settings;
  private readonly queue: SampleQueue;
  private readonly report: (problem: Problem | undefined) => void;
  private readonly stopped: Flag;
  private readonly hurried = new Flag();
  private failures = 0;
  private wasUnreachable = false;
  /** When the present run of 404s began. */
  private absentSince: number | undefined;
  /** Also in a note, for the next process; here, for when /tmp is full. */
  private embargo: Embargo | undefined;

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

  /** The network has changed, which matters only if the server could not be reached. */
  retryIfUnreachable(): void {
    if (this.wasUnreachable) this.hurried.set();
  }

  /** Ends when the queue is empty, the router is not registered, `mayGo` says no, or on a stop. */
  async drain(mayGo: () => boolean = (): boolean => true): Promise<void> {
    const { files, clock } = this.world;
    let sentInARow = 0;
    while (!this.stopped.isSet && mayGo()) {
      const device = asDevice(this.settings().controller);
      if (!device || this.queue.isEmpty) return;
      this.hurried.take();
      const embargo = this.embargo ?? readNote<Embargo>(files, "embargo");
      const wait = embargo?.url === device.url ? embargo.until - clock.monotonic() : 0;
      if (wait > 0) {
        await this.pause(wait);
        continue;
      }
      this.embargo = undefined;
      const outcome = await this.sendOldest(device);
      if (!outcome || this.stopped.isSet) return;
      sentInARow = outcome.kind === "failed" ? 0 : sentInARow + 1;
      await this.follow(outcome, device.url, sentInARow);
    }
  }

  /** Under a lock, because two senders would mix up the order and so count traffic twice. */
  private async sendOldest(device: Device): Promise<Outcome | undefined> {
    const { world, queue } = this;
    let lock: ReturnType<typeof tryRunLock>;
    const couldAsk = tolerate(world.log, "lock the health queue", () => {
      lock = tryRunLock(world.files, "health");
    });
    if (couldAsk && !lock) return undefined;
    try {
      const sample = await queue.next();
      if (!sample) return undefined;
      const outcome = await unless(this.stopped, upload(world, device, sample));
      if (outcome.kind !== "failed") queue.remove(sample);
      return outcome;
    } finally {
      lock?.release();
    }
  }

  /** Makes the outcome known, and waits for as long as it calls for. */
  private async follow(outcome: Outcome, url: string, sent: number): Promise<void> {
    const { files, clock, log } = this.world;
    const random = (): number => this.world.random();
    const { monitoring } = this.settings();
    const interval = monitoring.interval * 1000;
    const now = clock.monotonic();
    const isAbsent = this.noteAbsence(outcome, now);
    this.wasUnreachable = outcome.kind === "failed" && outcome.status === undefined;
    this.report(outcome.kind === "delivered" || isAbsent ? undefined : outcome.problem);
    if (outcome.kind === "failed") {
      if (outcome.retryAfter) {
        const embargo = { url, until: now + obeying(outcome.retryAfter, 0, random) };
        this.embargo = embargo;
        tolerate(log, "note a Retry-After", () => writeNote(files, "embargo", embargo));
      }
      const range = {
        first: Math.min(FIRST_RETRY, interval),
        cap: isAbsent ? ABSENCE : Math.min(LONGEST_RETRY, 4 * interval),
      };
      return this.pause(backoff(range, ++this.failures, random));
    }
    this.failures = 0;
    if (outcome.kind === "delivered" && monitoring.verbose_mode) {
      log("info", "Delivered a health sample");
    }
    if (sent % BURST === 0) await this.pause(jitter(Math.min(REST, interval), random));
  }

  /** Running without the monitoring module is the operator's choice, and no fault of the router. */
  private noteAbsence(outcome: Outcome, now: number): boolean {
    if (outcome.kind !== "failed" || outcome.status !== 404) {
      this.absentSince = undefined;
      return false;
    }
    if (this.absentSince === undefined) this.world.log("info", outcome.problem.message);
    this.absentSince ??= now;
    if (now - this.absentSince > ABSENCE) this.queue.trim(OWN, 1);
    return true;
  }

  private pause(milliseconds: number): Promise<void> {
    return sleep(this.world.clock, milliseconds, this.stopped, this.hurried);
  }
}
