/** Between the reload and the decision: the hold, the post-reload hooks and the test. */
import type { Step } from "../plan/step.ts";
import type { Problem } from "../problems/problem.ts";
import { describeDamage, type Network } from "../router/network.ts";
import { hook, hotplug } from "../services/hooks.ts";
import { describeExit, LONGEST_SCRIPT, runScript } from "../services/scripts.ts";
import type { Session } from "../session.ts";
import type { Settings } from "../settings/settings.ts";
import { cut } from "../text/cut.ts";
import { Flag, sleep } from "../world/wait.ts";
import { awaitContact, type Contact, type Probe } from "./contact.ts";
import { holdOf, isHarmless } from "./terms.ts";

export interface Trial {
  readonly steps: readonly Step[];
  /** As they were before the change, which must not choose its own test. */
  readonly settings: Settings;
  /** Without one, only a person can confirm, and does so by ending the trial. */
  readonly probe?: Probe | undefined;
  readonly unproven?: boolean | undefined;
  readonly before: Network | undefined;
  /** Monotonic times. */
  readonly reloaded: number;
  readonly deadline: number;
}

export interface TrialFailure {
  readonly cause: Problem;
  /** Whether the failure can be the change's doing at all. */
  readonly suspect: boolean;
}

export const STOPPED: TrialFailure = {
  cause: {
    code: "interrupted",
    message: "belay was stopped before the change was confirmed, so it was rolled back",
  },
  suspect: false,
};

/** Undefined when the change may stay. */
export async function runTrial(session: Session, trial: Trial): Promise<TrialFailure | undefined> {
  const { controller } = trial.settings;
  const holdUntil = isHarmless(trial.steps) ? undefined : trial.reloaded + holdOf(trial.settings);
  const { probe } = trial;
  if (!probe && !trial.unproven)
    return await besideHooks(session, trial, holdUntil, () => awaitPerson(session, trial));
  if (probe && controller.test_config && controller.test_script === undefined) {
    return await besideHooks(session, trial, holdUntil, async (isQuiet) => {
      const contact = await awaitContact(session, { ...trial, probe, holdUntil, isQuiet });
      return contact.held ? undefined : lostContact(trial, contact);
    });
  }
  // Hooks get half of the time at most, so that one which hangs cannot fail the test script.
  const hooksEnd = ((holdUntil ?? trial.reloaded) + trial.deadline) / 2;
  await runPostReload(session, trial, { from: holdUntil, until: hooksEnd }, session.stop);
  if (!probe || !controller.test_config) return undefined;
  return await tryScript(session, trial, holdUntil);
}

/** Hooks expect services to have settled, so they wait for the hold to pass. */
async function runPostReload(
  { world }: Session,
  trial: Trial,
  time: { readonly from: number | undefined; readonly until: number },
  abandon: Flag,
): Promise<void> {
  const { files, clock } = world;
  const { post_reload_hook } = trial.settings.controller;
  const commands = [...hotplug(files, "post-reload"), ...hook(files, post_reload_hook)];
  if (commands.length === 0) return;
  if (time.from !== undefined) await sleep(clock, time.from - clock.monotonic(), abandon);
  for (const command of commands) {
    const limit = Math.min(time.until - clock.monotonic(), LONGEST_SCRIPT);
    if (limit > 0) await runScript(world, command, limit, abandon);
  }
}

async function awaitPerson({ world, stop }: Session, trial: Trial): Promise<TrialFailure> {
  await sleep(world.clock, trial.deadline - world.clock.monotonic(), stop);
  const message = `${theChange(trial.steps)} was not confirmed within ${secondsOf(trial)} s, so it was rolled back`;
  return { cause: { code: "unconfirmed", message }, suspect: false };
}

function secondsOf({ deadline, reloaded }: Trial): number {
  return Math.round((deadline - reloaded) / 1000);
}

/** Runs a test while the hooks run, so that a hook which hangs cannot hold it up. */
async function besideHooks(
  session: Session,
  trial: Trial,
  holdUntil: number | undefined,
  test: (hooksAreDone: () => boolean) => Promise<TrialFailure | undefined>,
): Promise<TrialFailure | undefined> {
  const abandon = new Flag();
  const unwatch = session.stop.watch(() => abandon.set());
  let quiet = false;
  const hooks = runPostReload(session, trial, { from: holdUntil, until: trial.deadline }, abandon)
    .catch((error) => session.world.log("warning", `could not run the hooks: ${error}`))
    .finally(() => {
      quiet = true;
    });
  try {
    const failure = await test(() => quiet);
    return failure && session.stop.isSet ? STOPPED : failure;
  } finally {
    unwatch();
    abandon.set();
    await hooks;
  }
}

function lostContact(trial: Trial, contact: Contact & { held: false }): TrialFailure {
  const busy = contact.problem?.code === "controller-busy";
  const source = trial.settings.belay.source === "static" ? "web server" : "controller";
  const causes = [
    ...(busy ? [] : describeDamage(trial.before, contact.network).slice(0, 3)),
    contact.problem?.message ?? `the ${source} did not answer`,
  ];
  const message = `${causes.join("; ")}. ${theChange(trial.steps)} was rolled back after ${secondsOf(trial)} s without contact with the ${source}`;
  return { cause: { code: busy ? "controller-busy" : "lockout", message }, suspect: !busy };
}

async function tryScript(
  { world, stop }: Session,
  trial: Trial,
  holdUntil: number | undefined,
): Promise<TrialFailure | undefined> {
  const { clock } = world;
  if (holdUntil !== undefined) await sleep(clock, holdUntil - clock.monotonic(), stop);
  // Split into words as openwisp-config does, but with no shell to read them.
  const [program = "", ...args] = (trial.settings.controller.test_script ?? "").trim().split(/\s+/);
  const exit = await runScript(world, { program, args }, trial.deadline - clock.monotonic(), stop);
  const fault = describeExit(exit);
  if (fault === undefined) return undefined;
  if (stop.isSet) return STOPPED;
  const message = `test_script ${program} ${fault}. ${theChange(trial.steps)} was rolled back`;
  return { cause: { code: "test-failed", message }, suspect: true };
}

function theChange(steps: readonly Step[]): string {
  const services = steps.flatMap((step) => (step.kind === "file" ? [] : [step.name]));
  const paths = steps.flatMap((step) => (step.kind === "file" ? [step.path] : []));
  const names = [...new Set(services.length > 0 ? services : paths)];
  if (names.length === 0) return "The change";
  const more = names.length > 6 ? ` and ${names.length - 6} more` : "";
  const shown = names.slice(0, 6).map((name) => cut(name, 60));
  return `The change to ${shown.join(", ")}${more}`;
}
