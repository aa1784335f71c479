/** Polls now and waits for the outcome: through the daemon if one runs, or else in this process. */
import { type Notice, type RoundResult, readNotice } from "../daemon/notice.ts";
import { Refusal } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { removeNote, tryRunLock } from "../store/run-folder.ts";
import { sleep } from "../world/wait.ts";

const LOOK_PERIOD = 50;

export async function sync(session: Session, force: boolean): Promise<RoundResult> {
  const { world, stop } = session;
  while (!stop.isSet) {
    const result = (await syncAlone(session, force)) ?? (await askDaemon(session, force));
    if (result) return result;
    await sleep(world.clock, LOOK_PERIOD, stop);
  }
  throw new Refusal("interrupted", "stopped waiting; the daemon carries on");
}

/** Undefined when the daemon, or another `sync`, is running. */
async function syncAlone(session: Session, force: boolean): Promise<RoundResult | undefined> {
  const { files } = session.world;
  const lock = tryRunLock(files, "daemon");
  if (!lock) return undefined;
  try {
    // A dead daemon's pid may be anyone's by now, and must not be signalled.
    removeNote(files, "daemon");
    const { Rounds } = await import("../daemon/rounds.ts");
    const rounds = new Rounds(session);
    rounds.forced = force;
    return rounds.resultOf(await rounds.run(true));
  } finally {
    lock.release();
  }
}

function isAnswer(now: Notice, asked: Notice, force: boolean): boolean {
  // A daemon from before an upgrade may not say which rounds were asked for.
  const round = force ? now.forced : (now.prompted ?? now.ended);
  return round > asked.begun && now.ended >= round;
}

/** Undefined when the daemon went away before it answered. */
async function askDaemon(
  { world, stop }: Session,
  force: boolean,
): Promise<RoundResult | undefined> {
  const { files, clock, processes } = world;
  const { notice: asked } = readNotice(files);
  if (!asked || !processes.signal(asked.pid, force ? "SIGUSR2" : "SIGUSR1")) return undefined;
  while (!stop.isSet) {
    await sleep(clock, LOOK_PERIOD, stop);
    const { running, notice } = readNotice(files);
    if (!running || (notice && notice.pid !== asked.pid)) break;
    if (notice && isAnswer(notice, asked, force)) return notice.result;
  }
  return undefined;
}
