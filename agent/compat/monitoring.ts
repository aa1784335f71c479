/** `openwisp-monitoring`: the two halves of the old agent, for whoever runs them by hand. */
import { UsageError } from "../cli/command.ts";
import { ProblemLog } from "../daemon/problem-log.ts";
import { SHARED } from "../health/sending/folders.ts";
import { SampleQueue } from "../health/sending/queue.ts";
import { takeSample } from "../health/sending/reporter.ts";
import { Sender } from "../health/sending/sender.ts";
import { explainError } from "../problems/explain.ts";
import { openSession, type Session } from "../session.ts";
import { readSettings } from "../settings/read.ts";
import type { Settings } from "../settings/settings.ts";
import { hasMarker, setMarker } from "../store/markers.ts";
import { sleep } from "../world/wait.ts";
import type { OldInvocation } from "./command.ts";
import { overridesOf, refuseOperands } from "./flags.ts";

/** How often the sender looks for a sample. */
const LOOK_PERIOD = 1000;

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
  const { files, clock } = world;
  const queue = new SampleQueue(world, SHARED);
  if (!hasMarker(files, "monitoring-bootup")) {
    await sleep(clock, settingsOf(session).monitoring.bootup_delay * 1000 * world.random(), stop);
    setMarker(files, "monitoring-bootup", true);
  }
  while (!stop.isSet) {
    const settings = settingsOf(session);
    await takeSample(world, settings, queue);
    await sleep(clock, settings.monitoring.interval * 1000, stop);
  }
}

async function send(session: Session): Promise<void> {
  const { world, stop } = session;
  const problems = new ProblemLog(world.log);
  const sender = new Sender(
    world,
    () => settingsOf(session),
    new SampleQueue(world),
    (problem) => problems.update(problem ? [problem] : []),
    stop,
  );
  world.processes.onSignal("SIGUSR1", () => sender.hurry());
  while (!stop.isSet) {
    await sender.drain().catch((error) => problems.update([explainError(error)]));
    await sleep(world.clock, LOOK_PERIOD, stop);
  }
}
