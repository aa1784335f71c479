/** The detached side of a local change. It holds the transaction lock until the change is decided. */

import { nudgeDaemon } from "../methods/nudge.ts";
import { explainError, tolerate } from "../problems/explain.ts";
import { Refusal } from "../problems/problem.ts";
import { LONGEST_SCRIPT } from "../services/scripts.ts";
import type { Session } from "../session.ts";
import { readSettingsOrThrow } from "../settings/read.ts";
import type { Settings } from "../settings/settings.ts";
import { readHead } from "../store/record.ts";
import { readNote, tryRunLock, writeNote } from "../store/run-folder.ts";
import { refuseOldAgent } from "../takeover/old-agent.ts";
import { takeOverLocked } from "../takeover/takeover.ts";
import { secureDecision } from "../transaction/decided.ts";
import { readPhase } from "../transaction/phase.ts";
import { recoverLocked } from "../transaction/recover.ts";
import { type Outcome, transact } from "../transaction/transact.ts";
import type { Lock } from "../world/files.ts";
import { sleep } from "../world/wait.ts";
import { guardCommand } from "./guard-command.ts";
import { guardStaged } from "./guard-staged.ts";
import { type Job, LOOK_PERIOD, type Progress } from "./job.ts";
import type { LocalChange } from "./local-change.ts";
import { returnTo } from "./return-to.ts";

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

function prepare(
  session: Session,
  job: Job,
  settings: Settings,
  tell: (progress: Progress) => void,
): LocalChange | undefined {
  const { task } = job;
  switch (task.kind) {
    case "guard-command":
      return guardCommand(session, job.id, task.limit, () => tell({ state: "snapshotted" }));
    case "guard-staged":
      return guardStaged(session.world);
    case "return":
      return returnTo(session.world, task.generation, settings);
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
  const local = prepare(session, job, settings, tell);
  if (!local) return { state: "unchanged" };

  const { change, probe, outsider } = local;
  const counting = (deadline: number): void => {
    const seconds = Math.round((deadline - clock.monotonic()) / 1000);
    tell({ state: "counting", seconds, probed: probe !== undefined });
  };
  // From now on the daemon watches the journal, and restores it should this process be killed.
  const watched: typeof outsider = async (journal, countdown) => {
    nudgeDaemon(world, "SIGHUP");
    return outsider ? await outsider(journal, countdown) : { journal, steps: change.steps };
  };
  return progressOf(
    session,
    await transact(session, change, { settings, probe, counting }, watched),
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
