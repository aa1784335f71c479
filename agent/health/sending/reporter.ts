import { jitter } from "../../net/backoff.ts";
import type { Problem } from "../../problems/problem.ts";
import type { Settings } from "../../settings/settings.ts";
import { Flag, sleep } from "../../world/wait.ts";
import type { World } from "../../world/world.ts";
import type { Sample } from "../model.ts";
import { collectSample } from "../sample.ts";
import { SampleQueue } from "./queue.ts";
import { Sender } from "./sender.ts";

export interface HealthReporter {
  /** Takes a sample now and sends all that waits. Only a `Retry-After` can hold it back. */
  sendNow(): void;
  /** Sends all that waits, and applies a new interval to the wait under way. */
  settingsChanged(): void;
  stop(): void;
}

/** How long an idle sender sleeps, and the pause after a fault of our own. */
const IDLE = 3600_000;
const AFTER_FAULT = 60_000;

/**
 * Samples on the interval and sends in the background. Sampling never waits for the network.
 * `report` hears the outcome of every upload: a problem, or undefined after a delivery.
 */
export function startHealthReporter(
  world: World,
  settings: () => Settings,
  report: (problem: Problem | undefined) => void,
): HealthReporter {
  const { clock } = world;
  const stopped = new Flag();
  const sampleWanted = new Flag();
  const rescheduled = new Flag();
  const sendWanted = new Flag();
  const queue = new SampleQueue();
  const sender = new Sender(world, settings, queue, report, stopped);

  // The wait is kept as a share of its setting, so that a new setting can rescale it.
  let wait: { since: number; share: number; of: "bootup_delay" | "interval" } = {
    since: clock.monotonic(),
    share: world.random(),
    of: "bootup_delay",
  };

  async function sampleWhenDue(): Promise<void> {
    rescheduled.take();
    const { monitoring } = settings();
    const now = clock.monotonic();
    const due = wait.since + wait.share * monitoring[wait.of] * 1000;
    if (!sampleWanted.take() && now < due) {
      return sleep(clock, Math.ceil(due - now), stopped, sampleWanted, rescheduled);
    }
    wait = { since: now, share: jitter(1, () => world.random()), of: "interval" };
    const sample = await collectSample(world, settings());
    const short = availableShare(sample) < monitoring.required_memory;
    queue.add({ json: JSON.stringify(sample), takenAt: now }, short);
    sendWanted.set();
  }

  async function sendWhenWanted(): Promise<void> {
    await sleep(clock, IDLE, stopped, sendWanted);
    sendWanted.take();
    await sender.drain();
  }

  async function repeat(step: () => Promise<void>): Promise<void> {
    while (!stopped.isSet) {
      try {
        await step();
      } catch (error) {
        world.log("error", `Health reporting failed and will try again: ${error}`);
        await sleep(clock, AFTER_FAULT, stopped);
      }
    }
  }

  void repeat(sampleWhenDue);
  void repeat(sendWhenWanted);
  return {
    sendNow(): void {
      sampleWanted.set();
      sender.hurry();
    },
    settingsChanged(): void {
      rescheduled.set();
      sendWanted.set();
      sender.hurry();
    },
    stop: () => stopped.set(),
  };
}

export function availableShare({ resources }: Sample): number {
  const memory = resources?.memory;
  return memory ? (memory.available ?? memory.free + (memory.cached ?? 0)) / memory.total : 1;
}
