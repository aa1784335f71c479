import { jitter } from "../../net/backoff.ts";
import { tolerate } from "../../problems/explain.ts";
import type { Problem } from "../../problems/problem.ts";
import type { Settings } from "../../settings/settings.ts";
import { readHead } from "../../store/record.ts";
import { OldAgentWatch } from "../../takeover/old-agent.ts";
import { readPhase } from "../../transaction/phase.ts";
import { Flag, sleep } from "../../world/wait.ts";
import type { World } from "../../world/world.ts";
import type { Sample } from "../model.ts";
import { collectSample } from "../sample.ts";
import { orNothing } from "../sources.ts";
import { SHARED } from "./folders.ts";
import { SampleQueue } from "./queue.ts";
import { Sender } from "./sender.ts";

export interface HealthReporter {
  /** Takes a sample now and sends all that waits. Only a `Retry-After` can hold it back. */
  sendNow(): void;
  /** Sends all that waits, and applies a new interval to the wait under way. */
  settingsChanged(): void;
  /** Samples soon if a change has been confirmed since the last call. */
  lookForChange(): void;
  /** Sends what other scripts have left. */
  lookForFiles(): void;
  stop(): void;
}

/** How long an idle sender sleeps, and the pause after a fault of our own. */
const IDLE = 3600_000;
const AFTER_FAULT = 60_000;
/** A sample for an event waits for the events that come with it, and keeps this far from the last. */
const SETTLING = 3000;
const EVENT_GAP = 60_000;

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
  const queue = new SampleQueue(world);
  const oldAgent = new OldAgentWatch();
  const isAlone = (): boolean => !oldAgent.look(world.files);
  const isChanging = (): boolean => orNothing(() => readPhase(world.files)) === "unconfirmed";
  const sender = new Sender(world, settings, queue, report, stopped);

  // The wait is kept as a share of its setting, so that a new setting can rescale it.
  let wait: { since: number; share: number; of: "bootup_delay" | "interval" } = {
    since: clock.monotonic(),
    share: world.random(),
    of: "bootup_delay",
  };

  let eventDue = Infinity;
  let lastForEvent = -Infinity;
  let generation: number | undefined;
  let isDraining = false;

  /** The first sample keeps its random delay, which spreads a fleet that starts together. */
  function sampleSoon(): void {
    if (wait.of === "bootup_delay" || eventDue < Infinity) return;
    eventDue = Math.max(clock.monotonic() + SETTLING, lastForEvent + EVENT_GAP);
    rescheduled.set();
  }

  function lookForChange(): void {
    tolerate(world.log, "look for a change", () => {
      const known = generation;
      generation = readHead(world.files).generation;
      if (generation === known) return;
      // Changes cannot flap, and the operator is waiting to see this one.
      eventDue = Infinity;
      lastForEvent = -Infinity;
      sampleSoon();
    });
  }

  /** Not during a change, whose own memory is still in use. */
  function releaseMemory(): void {
    if (!isChanging()) world.releaseMemory?.();
  }

  async function sampleWhenDue(): Promise<void> {
    rescheduled.take();
    const { monitoring } = settings();
    const now = clock.monotonic();
    // A change moves links itself, and the processor belongs to its rollback.
    if (eventDue <= now && isChanging()) eventDue = now + SETTLING;
    const due = Math.min(eventDue, wait.since + wait.share * monitoring[wait.of] * 1000);
    if (!sampleWanted.take() && now < due) {
      return sleep(clock, Math.ceil(due - now), stopped, sampleWanted, rescheduled);
    }
    wait = { since: now, share: jitter(1, () => world.random()), of: "interval" };
    const isForEvent = eventDue < Infinity;
    if (isForEvent) lastForEvent = now;
    eventDue = Infinity;
    // The old agent reports meanwhile. Older counters sent after its own would be booked twice.
    if (!isAlone()) return queue.clear();
    await takeSample(world, settings(), queue);
    queue.trim(SHARED);
    if (isForEvent) sender.retryIfUnreachable();
    sendWanted.set();
    // A sender that is waiting out an outage will not come round to it.
    if (isDraining) releaseMemory();
  }

  async function sendWhenWanted(): Promise<void> {
    await sleep(clock, IDLE, stopped, sendWanted);
    sendWanted.take();
    isDraining = true;
    await sender.drain(isAlone).finally(() => {
      isDraining = false;
    });
    releaseMemory();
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

  lookForChange();
  stopped.watch(
    world.ubus.listen("network.interface", (_event, { action }) => {
      if (action === "ifup" || action === "ifdown") sampleSoon();
    }),
  );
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
    lookForChange,
    lookForFiles: () => sendWanted.set(),
    stop: () => stopped.set(),
  };
}

export async function takeSample(
  world: World,
  settings: Settings,
  queue: SampleQueue,
): Promise<void> {
  const takenAt = world.clock.monotonic();
  const sample = await collectSample(world, settings);
  const short = availableShare(sample) < settings.monitoring.required_memory;
  await queue.add(JSON.stringify(sample), takenAt, short);
}

function availableShare({ resources }: Sample): number {
  const memory = resources?.memory;
  return memory ? (memory.available ?? memory.free + (memory.cached ?? 0)) / memory.total : 1;
}
