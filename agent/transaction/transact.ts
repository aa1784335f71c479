/** The transaction, from the first check to the decision, on one page. */
import { sendApplied, sendRestored } from "../bus/events.ts";
import { describeStep } from "../plan/describe.ts";
import { isSoftware, type Step } from "../plan/step.ts";
import { explainError, logLine, tolerate } from "../problems/explain.ts";
import { type Problem, Refusal } from "../problems/problem.ts";
import { type Network, readNetwork } from "../router/network.ts";
import { announce, hook, hotplug } from "../services/hooks.ts";
import { reloadServices } from "../services/reload.ts";
import { ScriptQueue } from "../services/scripts.ts";
import type { Session } from "../session.ts";
import type { Settings } from "../settings/settings.ts";
import { begin } from "./begin.ts";
import { type Change, fileSteps, serviceSteps } from "./change.ts";
import { markConfirmed, markRestored } from "./conclude.ts";
import { contactReturns, type Probe } from "./contact.ts";
import { Countdown } from "./countdown.ts";
import type { Journal } from "./journal.ts";
import { setEditsAside } from "./set-aside.ts";
import { countdownOf, scriptTimeOf } from "./terms.ts";
import { runTrial, STOPPED, type TrialFailure } from "./trial.ts";
import { undo } from "./undo.ts";

export interface Proof {
  /** As they were before the change: they set the deadline, the hooks and the kind of test. */
  readonly settings: Settings;
  /** Reaches the source with the settings that the change brings. Without it, a person confirms. */
  readonly probe?: Probe | undefined;
  /** With no probe: keeps the change without any test. */
  readonly unproven?: boolean | undefined;
  /** Reaches it with the old ones after a restore, to see whether the change was to blame. */
  readonly probeAsBefore?: Probe | undefined;
  /** Hears when the reload has ended and the countdown begins. */
  counting?(deadline: number): void;
}

/**
 * For a change that another program makes: runs it once the snapshot is safe, and says what it
 * did, or undefined for nothing. Throwing leads to the restore.
 */
export type Outsider = (
  journal: Journal,
  countdown: Countdown,
  onGrowth: (journal: Journal) => void,
) => Promise<{ readonly journal: Journal; readonly steps: readonly Step[] } | undefined>;

export type Outcome =
  | { readonly kind: "confirmed" }
  /** Only with an outsider. */
  | { readonly kind: "unchanged" }
  /** `blamed` when a person undid it, or it failed and contact came straight back without it. */
  | { readonly kind: "restored"; readonly cause: Problem; readonly blamed: boolean };

const UNDONE_BY_HAND: TrialFailure = {
  cause: {
    code: "undone-by-hand",
    message: "someone on the router asked for a rollback, so the change was undone",
  },
  suspect: false,
};

/**
 * Applies a change, and keeps it only if it passes its trial. The caller holds the transaction
 * lock. Throws when the change could not be written, or could not be restored.
 */
export async function transact(
  session: Session,
  change: Change,
  proof: Proof,
  outsider?: Outsider,
): Promise<Outcome> {
  if (change.steps.some(isSoftware)) {
    const { transactSoftware } = await import("../software/transact.ts");
    return await transactSoftware(session, change, proof, outsider);
  }
  const { world } = session;
  const before = await readNetwork(world);
  if (session.stop.isSet)
    throw new Refusal("interrupted", "belay was stopped before the change began");
  const countdown = new Countdown(session, change.origin.source);
  let journal: Journal | undefined;
  let failure: TrialFailure | undefined;
  try {
    journal = await begin(world, change);
    const onGrowth = (grown: Journal): void => {
      journal = grown;
    };
    const made = outsider
      ? await outsider(journal, countdown, onGrowth)
      : { journal, steps: change.steps };
    if (!made) {
      markRestored(world);
      return { kind: "unchanged" };
    }
    journal = made.journal;
    failure = await reloadAndTry(session, countdown, { ...proof, steps: made.steps, before });
    if (!failure) markConfirmed(world);
  } catch (error) {
    if (!journal) throw error;
    // Once the files are written, whatever goes wrong leads to the restore.
    const { code, message } = explainError(error);
    failure = {
      cause: { code, message: `${message}. The change was rolled back` },
      suspect: false,
    };
  } finally {
    countdown.close();
  }
  if (failure) {
    const cause = countdown.decision === "rollback" ? UNDONE_BY_HAND : failure;
    return await restore(session, { change, journal, proof, before }, cause);
  }
  await Promise.all([
    sendApplied(world, change.origin.source, countdown.generation),
    announce(session, "config-applied"),
  ]);
  return { kind: "confirmed" };
}

async function reloadAndTry(
  session: Session,
  countdown: Countdown,
  terms: Proof & { readonly steps: readonly Step[]; readonly before: Network | undefined },
): Promise<TrialFailure | undefined> {
  const { world } = session;
  const { files, clock } = world;
  const { abort, end } = countdown;
  const { settings, steps } = terms;
  for (const step of steps) world.log("info", describeStep(step));
  const started = clock.monotonic();
  const scripts = new ScriptQueue(world, scriptTimeOf(settings), abort);
  const preReload = [
    ...hotplug(files, "pre-reload"),
    ...hook(files, settings.controller.pre_reload_hook),
  ];
  for (const command of preReload) await scripts.run(command);
  if (!abort.isSet) await reloadServices(world, serviceSteps(steps), scripts.run);
  if (abort.isSet) return STOPPED;

  const reloaded = clock.monotonic();
  // Time lost to a script that hung comes out of the countdown, so it cannot put off a rollback.
  const spent = scripts.overran ? reloaded - started : 0;
  const deadline = reloaded + countdownOf(settings, { spent, probed: terms.probe !== undefined });
  countdown.publish(deadline);
  terms.counting?.(deadline);
  const failure = await runTrial({ ...session, stop: end }, { ...terms, reloaded, deadline });
  if (countdown.decision === undefined) return failure;
  return countdown.decision === "confirm" ? undefined : UNDONE_BY_HAND;
}

async function restore(
  session: Session,
  work: { change: Change; journal: Journal; proof: Proof; before: Network | undefined },
  failure: TrialFailure,
): Promise<Outcome> {
  const { world } = session;
  const { change, journal, proof, before } = work;
  const { cause } = failure;
  world.log("error", logLine(cause));
  // The controller has its own copy of its change; a person may have no other of theirs.
  const steps = fileSteps(change.steps).map((step) =>
    change.origin.source === "guard" ? { ...step, after: step.before } : step,
  );
  if (!change.whole) tolerate(world.log, "set edits aside", () => setEditsAside(world, steps));
  const { hadStagedChanges } = await undo(session, journal, cause, { reload: true });
  const left = await change.afterRestore?.();
  const probe = failure.suspect && !hadStagedChanges ? proof.probeAsBefore : undefined;
  const [cameBack] = await Promise.all([
    probe !== undefined && contactReturns(session, { probe, before }, countdownOf(proof.settings)),
    announce(session, "config-restored"),
    sendRestored(world, change.origin.source, cause),
  ]);
  const told = left ? { ...cause, message: `${cause.message}, but ${left.message}` } : cause;
  return { kind: "restored", cause: told, blamed: cameBack || failure === UNDONE_BY_HAND };
}
