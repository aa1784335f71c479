/** One try at a source's configuration, and the verdict on it. */
import { keepFailure } from "../history/keep.ts";
import type { ProblemCode } from "../problems/catalog.ts";
import { explainError, logLine } from "../problems/explain.ts";
import type { Problem } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import type { Try } from "../store/attempt.ts";
import type { PolledSource } from "../store/record.ts";
import { tryRunLock } from "../store/run-folder.ts";
import { noteFailure } from "../transaction/failure.ts";
import { recoverLocked } from "../transaction/recover.ts";
import type { Outcome } from "../transaction/transact.ts";
import type { Trouble } from "./poll.ts";

/** Faults of the content itself. Any other may pass, and is tried again. */
const FAULTY = new Set<ProblemCode>([
  "bad-archive",
  "bad-uci",
  "unsafe-path",
  "over-limit",
  "bad-settings",
  "bad-document",
]);

/** These say nothing about this configuration, and a failed restore has noted its own cause. */
const NO_VERDICT = new Set<ProblemCode>(["busy", "interrupted", "restore-failed"]);

export const BUSY: Trouble = {
  ok: false,
  problem: { code: "busy", message: "another change is still unconfirmed" },
};

/** Runs a try under the transaction lock. */
export async function withTransactionLock<Result>(
  { world }: Session,
  run: () => Promise<Result>,
): Promise<Result | Trouble> {
  const lock = tryRunLock(world.files, "transaction");
  return lock ? await run().finally(() => lock.release()) : BUSY;
}

/**
 * Runs `apply`, with `tries` counting this one. The caller holds the transaction lock. Gives the
 * trouble that kept the try from taking place. Otherwise its outcome is on record.
 */
export async function tryOnce(
  session: Session,
  source: PolledSource,
  before: Try,
  apply: (attempt: Try) => Promise<Outcome | Trouble>,
): Promise<Trouble | undefined> {
  const { world } = session;
  try {
    await recoverLocked(session, { earlyBoot: false });
    const attempt = { ...before, tries: before.tries + 1 };
    const outcome = await apply(attempt);
    if ("ok" in outcome) return outcome;
    if (outcome.kind === "confirmed") world.log("info", "the change is confirmed");
    else if (outcome.kind === "restored" && outcome.blamed)
      noteFailure(session, attempt, "blamed", outcome.cause);
    return undefined;
  } catch (error) {
    const problem = explainError(error);
    if (NO_VERDICT.has(problem.code)) return { ok: false, problem };
    noteRefusal(session, source, before, problem);
    return undefined;
  }
}

function noteRefusal(session: Session, source: PolledSource, attempt: Try, problem: Problem): void {
  const { world } = session;
  world.log("error", `the configuration was not applied: ${logLine(problem)}`);
  const verdict = FAULTY.has(problem.code) ? "faulty" : "not-ready";
  if (!noteFailure(session, attempt, verdict, problem)) return;
  const what = { source, checksum: attempt.checksum } as const;
  keepFailure(world, { ...what, outcome: "refused", packages: [], files: 0, problem });
}
