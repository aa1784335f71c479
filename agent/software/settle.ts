/** Putting the software of a rolled-back change back, at once or whenever that becomes possible. */
import { describeStep } from "../plan/describe.ts";
import { explainError, logLine, tolerate } from "../problems/explain.ts";
import type { Problem } from "../problems/problem.ts";
import { reloadServices } from "../services/reload.ts";
import { LONGEST_SCRIPT, ScriptQueue } from "../services/scripts.ts";
import type { Session } from "../session.ts";
import { SOFTWARE_DEBT } from "../store/paths.ts";
import { PRIVATE_FILE, saveFile } from "../store/replace.ts";
import { readNote, tryRunLock } from "../store/run-folder.ts";
import { debtProblem, readDebt, type SoftwareDebt } from "../store/software.ts";
import { secureDecision } from "../transaction/decided.ts";
import { readPhase } from "../transaction/phase.ts";
import type { Files } from "../world/files.ts";
import { Installer } from "./installer.ts";
import { CACHE } from "./managers.ts";
import { stepsTo } from "./plan.ts";

/** Is there while the cache holds all that the undo needs. */
export const CACHE_READY = `${CACHE}/.ready`;

export function saveDebt(files: Files, debt: SoftwareDebt): void {
  const text = JSON.stringify(debt);
  if (files.read(SOFTWARE_DEBT) !== text) saveFile(files, SOFTWARE_DEBT, text, PRIVATE_FILE);
}

async function putBack({ world, stop }: Session, debt: SoftwareDebt): Promise<void> {
  const { files, log } = world;
  const installer = new Installer(world, stop);
  const steps = stepsTo(debt.former, installer.installed());
  // A package goes only when the one that it displaced is at hand.
  const isAtHand = !steps.some(({ kind }) => kind === "install") || files.stat(CACHE_READY);
  if (!isAtHand) await installer.fetch(steps, false);
  try {
    const restarts = await installer.perform(steps);
    for (const step of steps) log("info", `to undo the change: ${describeStep(step)}`);
    await reloadServices(world, restarts, new ScriptQueue(world, LONGEST_SCRIPT, stop).run);
  } catch (error) {
    if (!stop.isSet) files.remove(CACHE_READY);
    throw error;
  }
}

/**
 * Pays any debt, and clears up. Gives what is still wrong. The caller holds the transaction lock.
 * It does nothing until the files are back, so that it can never hold them up.
 */
export async function settleLocked(session: Session): Promise<Problem | undefined> {
  const { files, clock, log } = session.world;
  const busyUntil = readNote<{ until: number }>(files, "installer")?.until ?? 0;
  if (readPhase(files) === "unconfirmed" || clock.monotonic() < busyUntil) return undefined;
  const debt = readDebt(files);
  try {
    if (debt) await putBack(session, debt);
  } catch (error) {
    const left = { ...(debt as SoftwareDebt), fault: explainError(error).message };
    const problem = debtProblem(left);
    if (left.fault !== debt?.fault) log("error", logLine(problem));
    tolerate(log, "note the software", () => saveDebt(files, left));
    return problem;
  }
  tolerate(log, "clean up after the software", () => {
    secureDecision(files);
    files.remove(SOFTWARE_DEBT);
    for (const name of files.list(CACHE)) files.remove(`${CACHE}/${name}`);
  });
  return undefined;
}

/** Leaves the debt to whoever holds the transaction lock. */
export async function settleSoftware(session: Session): Promise<Problem | undefined> {
  const lock = tryRunLock(session.world.files, "transaction");
  return lock && (await settleLocked(session).finally(() => lock.release()));
}
