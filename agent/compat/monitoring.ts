/** `openwisp-monitoring`: the two halves of the old agent, for whoever runs them by hand. */
import { UsageError } from "../cli/command.ts";
import { collectSample } from "../health/sample.ts";
import { availableShare } from "../health/sending/reporter.ts";
import { isRegistered, type Outcome, upload } from "../health/sending/upload.ts";
import { jitter, obeying } from "../net/backoff.ts";
import { explainError, logLine, tolerate } from "../problems/explain.ts";
import { Refusal } from "../problems/problem.ts";
import { openSession, type Session } from "../session.ts";
import { readSettings } from "../settings/read.ts";
import type { Settings } from "../settings/settings.ts";
import { hasMarker, setMarker } from "../store/markers.ts";
import { Flag, sleep, unless } from "../world/wait.ts";
import type { OldInvocation } from "./command.ts";
import { overridesOf, refuseOperands } from "./flags.ts";
import { listSpool, readSpooled, spool } from "./spool.ts";

/** How often the sender looks for a sample, and its pause between two of them. */
const LOOK_PERIOD = 1000;
const BACKLOG_PAUSE = 300;
const RETRY_PAUSE = 8000;

function settingsOf({ world, overrides }: Session): Settings {
  return readSettings((path) => world.files.read(path), overrides).settings;
}

export async function runMonitoring(invocation: OldInvocation): Promise<number> {
  const { world } = invocation;
  refuseOperands(invocation);
  // The old init script's value could arrive with its quotes.
  const flags = new Map(invocation.flags);
  flags.set("monitored_interfaces", flags.get("monitored_interfaces")?.replaceAll('"', "") ?? "");
  const session = openSession(world, {
    controller: overridesOf("controller", flags),
    monitoring: overridesOf("monitoring", flags),
  });
  const mode = flags.get("mode");
  if (mode === "collect") await collect(session);
  else if (mode !== "send") throw new UsageError("--mode must be collect or send");
  else if (settingsOf(session).controller.url) await send(session);
  else throw new UsageError("give --url, or set url in /etc/config/openwisp");
  return 0;
}

async function collect(session: Session): Promise<void> {
  const { world, stop } = session;
  const { files, clock, log } = world;
  if (!hasMarker(files, "monitoring-bootup")) {
    await sleep(clock, settingsOf(session).monitoring.bootup_delay * 1000 * world.random(), stop);
    setMarker(files, "monitoring-bootup", true);
  }
  while (!stop.isSet) {
    const settings = settingsOf(session);
    const sample = await collectSample(world, settings);
    const short = availableShare(sample) < settings.monitoring.required_memory;
    tolerate(log, "keep a sample", () => spool(files, JSON.stringify(sample), clock.wall(), short));
    await sleep(clock, settings.monitoring.interval * 1000, stop);
  }
}

async function send(session: Session): Promise<void> {
  const { world, stop } = session;
  const { clock } = world;
  const random = (): number => world.random();
  const sendNow = new Flag();
  world.processes.onSignal("SIGUSR1", () => sendNow.set());
  let failures = 0;
  while (!stop.isSet) {
    sendNow.take();
    const outcome = await sendOldest(session);
    if (outcome?.kind !== "failed") {
      failures = 0;
      await sleep(clock, outcome ? BACKLOG_PAUSE : LOOK_PERIOD, stop, sendNow);
      continue;
    }
    const { interval, max_retries } = settingsOf(session).monitoring;
    failures = (failures + 1) % Math.max(max_retries, 1);
    const pause = Math.min(failures === 0 ? Infinity : RETRY_PAUSE, interval * 1000);
    await sleep(clock, obeying(outcome.retryAfter, 0, random), stop);
    await sleep(clock, jitter(pause, random), stop, sendNow);
  }
}

/** Undefined when there was nothing to send, or no identity to send it with. */
async function sendOldest(session: Session): Promise<Outcome | undefined> {
  const { world, stop } = session;
  const { files, clock, log } = world;
  const [oldest, next] = listSpool(files);
  if (!oldest) return undefined;
  const { controller, monitoring } = settingsOf(session);
  if (!isRegistered(controller)) return undefined;
  let outcome: Outcome;
  try {
    const json = readSpooled(files, oldest);
    if (json === undefined) return undefined;
    const takenAt = clock.monotonic() - (clock.wall() - oldest.time);
    outcome = await unless(stop, upload(world, controller, { json, takenAt }, !next));
  } catch (error) {
    outcome = {
      kind: error instanceof Refusal ? "refused" : "failed",
      problem: explainError(error),
    };
  }
  if (outcome.kind !== "failed") files.remove(oldest.path);
  if (outcome.kind !== "delivered") log("warning", `${oldest.path}: ${logLine(outcome.problem)}`);
  else if (monitoring.verbose_mode) log("info", `Delivered ${oldest.path}`);
  return outcome;
}
