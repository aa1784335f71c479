/** The detached process that waits for a staged change's moment, and then makes the change. */
import { timeUntil } from "../declared/moment.ts";
import { explainError, logLine } from "../problems/explain.ts";
import type { Session } from "../session.ts";
import { tryRunLock } from "../store/run-folder.ts";
import { sleep } from "../world/wait.ts";
import { readMoment } from "./schedule.ts";

/** NTP may step the clock and a person may cancel, so it never sleeps longer than this. */
const WATCH_PERIOD = 1000;
/** The planner is compiled this long before the moment: not after it, and not held for hours. */
const WARM_UP = 15_000;
const LOCK_PAUSE = 200;
const LOCK_TRIES = 5;

export async function awaitMoment(session: Session): Promise<void> {
  const { world, stop } = session;
  for (let tries = 0; tries < LOCK_TRIES; tries++) {
    const lock = tryRunLock(world.files, "waiter");
    if (lock) return await watch(session).finally(() => lock.release());
    await sleep(world.clock, LOCK_PAUSE, stop);
  }
}

async function watch(session: Session): Promise<void> {
  const { files, clock, log } = session.world;
  try {
    for (
      let at = readMoment(files);
      at !== undefined && !session.stop.isSet;
      at = readMoment(files)
    ) {
      const left = timeUntil(at, clock.wall());
      if (left > 0 && left < WARM_UP)
        await Promise.all([import("./worker.ts"), import("./apply.ts")]);
      if (left === 0) await (await import("./worker.ts")).workStaged(session, at);
      await sleep(
        clock,
        Math.min(left ? timeUntil(at, clock.wall()) : Infinity, WATCH_PERIOD),
        session.stop,
      );
    }
  } catch (error) {
    // The daemon starts another.
    log("error", `could not wait for the staged change: ${logLine(explainError(error))}`);
  }
}
