/** The transaction, from the first check to the decision, on one page. */
import { describeStep } from "../plan/describe.ts";
import { explainError, logLine, tolerate } from "../problems/explain.ts";
import type { Problem } from "../problems/problem.ts";
import { type Network, readNetwork } from "../router/network.ts";
import { announce, hook, hotplug } from "../services/hooks.ts";
import { reloadServices } from "../services/reload.ts";
import { ScriptQueue } from "../services/scripts.ts";
import type { Session } from "../session.ts";
import type { Settings } from "../settings/settings.ts";
import { begin } from "./begin.ts";
import { type Change, fileSteps, serviceSteps } from "./change.ts";
import { markConfirmed } from "./conclude.ts";
import { contactReturns, type Probe } from "./contact.ts";
import { publishCountdown } from "./countdown.ts";
import { setEditsAside } from "./set-aside.ts";
import { countdownOf } from "./terms.ts";
import { runTrial, STOPPED, type TrialFailure } from "./trial.ts";
import { undo } from "./undo.ts";

export interface Proof {
  /** As they were before the change: they set the deadline, the hooks and the kind of test. */
  readonly settings: Settings;
  /** Reaches the source with the settings that the change brings. */
  readonly probe: Probe;
  /** Reaches it with the old ones, after a restore. */
  readonly probeAsBefore: Probe;
}

export type Outcome =
  | { readonly kind: "confirmed" }
  /** `blamed` when the change failed its test and contact came straight back without it. */
  | { readonly kind: "restored"; readonly cause: Problem; readonly blamed: boolean };

/**
 * Applies a change, and keeps it only if it passes its trial. The caller holds the transaction
 * lock. Throws when the change could not be written, or could not be restored.
 */
export async function transact(session: Session, change: Change, proof: Proof): Promise<Outcome> {
  const { world } = session;
  const before = await readNetwork(world);
  showCountdown(session, change, undefined);
  const journal = await begin(world, change);
  for (const step of change.steps) world.log("info", describeStep(step));

  // From here on, whatever goes wrong leads to the restore.
  let failure: TrialFailure | undefined;
  try {
    failure = await reloadAndTry(session, change, proof, before);
    if (!failure) markConfirmed(world);
  } catch (error) {
    const { code, message } = explainError(error);
    failure = {
      cause: { code, message: `${message}. The change was rolled back` },
      suspect: false,
    };
  }
  if (!failure) {
    await announce(session, "config-applied");
    return { kind: "confirmed" };
  }

  world.log("error", logLine(failure.cause));
  tolerate(world.log, "set edits aside", () => setEditsAside(world, fileSteps(change.steps)));
  const { hadStagedChanges } = await undo(session, journal, failure.cause, { reload: true });
  const terms = { probe: proof.probeAsBefore, before };
  const [blamed] = await Promise.all([
    failure.suspect &&
      !hadStagedChanges &&
      contactReturns(session, terms, countdownOf(proof.settings)),
    announce(session, "config-restored"),
  ]);
  return { kind: "restored", cause: failure.cause, blamed };
}

async function reloadAndTry(
  session: Session,
  change: Change,
  { settings, probe }: Proof,
  before: Network | undefined,
): Promise<TrialFailure | undefined> {
  const { world, stop } = session;
  const { files, clock } = world;
  const started = clock.monotonic();
  const scripts = new ScriptQueue(world, countdownOf(settings), stop);
  const preReload = [
    ...hotplug(files, "pre-reload"),
    ...hook(files, settings.controller.pre_reload_hook),
  ];
  for (const command of preReload) await scripts.run(command);
  if (!stop.isSet) await reloadServices(world, serviceSteps(change.steps), scripts.run);
  if (stop.isSet) return STOPPED;

  const reloaded = clock.monotonic();
  // Time lost to a script that hung comes out of the countdown, so it cannot put off a rollback.
  const deadline = reloaded + countdownOf(settings, scripts.overran ? reloaded - started : 0);
  showCountdown(session, change, deadline);
  return await runTrial(session, {
    steps: change.steps,
    settings,
    probe,
    before,
    reloaded,
    deadline,
  });
}

function showCountdown({ world }: Session, change: Change, deadline: number | undefined): void {
  const countdown = { source: change.origin.source, deadline };
  tolerate(world.log, "publish the countdown", () => publishCountdown(world, countdown));
}
