/** The detached side of a local change. It holds the transaction lock until the change is decided. */

import { keepFailure } from "../history/keep.ts";
import { nudgeDaemon } from "../methods/nudge.ts";
import { explainError, logLine, tolerate } from "../problems/explain.ts";
import { Refusal } from "../problems/problem.ts";
import { LONGEST_SCRIPT } from "../services/scripts.ts";
import type { Session } from "../session.ts";
import { readSettingsOrThrow } from "../settings/read.ts";
import type { Settings } from "../settings/settings.ts";
import type { SignedOrder } from "../sources/static/staged.ts";
import { SCHEDULED } from "../store/paths.ts";
import { readHead } from "../store/record.ts";
import { readNote, tryRunLock, writeNote } from "../store/run-folder.ts";
import { parseObject } from "../store/state-folder.ts";
import { refuseOldAgent } from "../takeover/old-agent.ts";
import { takeOverLocked } from "../takeover/takeover.ts";
import { isoTime } from "../text/time.ts";
import { secureDecision } from "../transaction/decided.ts";
import { readPhase } from "../transaction/phase.ts";
import { recoverLocked } from "../transaction/recover.ts";
import { type Outcome, transact } from "../transaction/transact.ts";
import type { Lock } from "../world/files.ts";
import { sleep } from "../world/wait.ts";
import { guardCommand } from "./guard-command.ts";
import { guardStaged } from "./guard-staged.ts";
import { type Job, LOOK_PERIOD, type Order, type Progress } from "./job.ts";
import type { LocalChange } from "./local-change.ts";
import { returnTo } from "./return-to.ts";
import { readMoment } from "./schedule.ts";

/** Enough to outwait a `status` that is testing the lock. A decided change's scripts get longer. */
const PATIENCE_WITH_A_CHANGE = 500;

export async function work(session: Session): Promise<void> {
  const { world } = session;
  const job = readNote<Job>(world.files, "job");
  if (!job) throw new Refusal("nothing-pending", "no command has handed over a change");
  const tell = (progress: Progress): void => {
    tolerate(world.log, "note the progress", () =>
      writeNote(world.files, "progress", { ...progress, id: job.id }),
    );
  };
  try {
    const lock = await takeLock(session);
    tell(await run(session, job, tell).finally(() => lock.release()));
  } catch (error) {
    tell({ state: "failed", problem: explainError(error) });
  }
  // The change may have touched the daemon's settings, or have kept one of its own waiting.
  nudgeDaemon(world, "SIGHUP");
}

/**
 * Makes the change that was staged for `at`, unless another is under way. It is tried once: its
 * file goes first, and the journal's sync makes that durable before any live file changes.
 */
export async function workStaged(session: Session, at: number): Promise<void> {
  const { files } = session.world;
  const lock = tryRunLock(files, "transaction");
  if (!lock) return;
  try {
    const order = parseObject(files.read(SCHEDULED)?.split("\n")[1]) as
      | Order
      | SignedOrder
      | undefined;
    if (readMoment(files) === at && files.remove(SCHEDULED)) await runStaged(session, order, at);
  } finally {
    lock.release();
  }
  nudgeDaemon(session.world, "SIGHUP");
}

/** Nobody is watching, so a refusal goes to the log and the history. */
async function runStaged(
  session: Session,
  order: Order | SignedOrder | undefined,
  at: number,
): Promise<void> {
  const { world } = session;
  const { log } = world;
  try {
    if (!order) throw new Refusal("storage-failed", `${SCHEDULED} is damaged`);
    log("info", `making the change staged for ${isoTime(at)}`);
    if ("signed" in order)
      await (await import("../sources/static/receive.ts")).receiveStaged(session, order);
    else await run(session, { ...order, id: 0 }, () => {});
  } catch (error) {
    const problem = explainError(error);
    log("error", `the staged change failed: ${logLine(problem)}`);
    keepFailure(world, { source: "local", outcome: "refused", packages: [], files: 0, problem });
  }
}

async function takeLock({ world }: Session): Promise<Lock> {
  const { files, clock } = world;
  const started = clock.monotonic();
  for (;;) {
    const lock = tryRunLock(files, "transaction");
    if (lock) return lock;
    const patience = readPhase(files) === "unconfirmed" ? PATIENCE_WITH_A_CHANGE : LONGEST_SCRIPT;
    if (clock.monotonic() - started >= patience) {
      throw new Refusal("busy", "another change is still unconfirmed");
    }
    await sleep(clock, LOOK_PERIOD);
  }
}

async function prepare(
  session: Session,
  job: Job,
  settings: Settings,
  tell: (progress: Progress) => void,
): Promise<LocalChange | undefined> {
  const { task } = job;
  switch (task.kind) {
    case "guard-command":
      return guardCommand(session, job.id, task.limit, () => tell({ state: "snapshotted" }));
    case "guard-staged":
      return guardStaged(session.world);
    case "return":
      return returnTo(session.world, task.generation, settings);
    case "apply":
      return (await import("./apply.ts")).applyDeclared(session.world, task, settings);
  }
}

async function run(
  session: Session,
  job: Job,
  tell: (progress: Progress) => void,
): Promise<Progress> {
  const { world } = session;
  const { files, clock } = world;
  await recoverLocked(session, { earlyBoot: false });
  refuseOldAgent(files);
  await takeOverLocked(world);
  const current = readSettingsOrThrow((path) => files.read(path)).settings;
  const confirm_timeout = job.timeout ?? current.belay.confirm_timeout;
  const settings = { ...current, belay: { ...current.belay, confirm_timeout } };
  const local = await prepare(session, job, settings, tell);
  if (!local) return { state: "unchanged" };

  const { change, probe, outsider, unproven } = local;
  const counting = (deadline: number): void => {
    if (unproven) return;
    const seconds = Math.round((deadline - clock.monotonic()) / 1000);
    tell({ state: "counting", seconds, probed: probe !== undefined });
  };
  // From now on the daemon watches the journal, and restores it should this process be killed.
  const watched: typeof outsider = async (journal, ...rest) => {
    nudgeDaemon(world, "SIGHUP");
    return outsider ? await outsider(journal, ...rest) : { journal, steps: change.steps };
  };
  return progressOf(
    session,
    await transact(session, change, { settings, probe, unproven, counting }, watched),
  );
}

function progressOf({ world }: Session, outcome: Outcome): Progress {
  if (outcome.kind === "unchanged") return { state: "unchanged" };
  if (outcome.kind === "restored") {
    // Those two codes' cures speak of the controller's configuration.
    const { code, message } = outcome.cause;
    const isControllers = code === "lockout" || code === "undone-by-hand";
    return { state: "failed", problem: { code: isControllers ? "unconfirmed" : code, message } };
  }
  secureDecision(world.files);
  return { state: "confirmed", generation: readHead(world.files).generation };
}
