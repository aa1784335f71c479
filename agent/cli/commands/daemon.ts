import { Daemon } from "../../daemon/daemon.ts";
import { readNotice } from "../../daemon/notice.ts";
import { explainError, logLine } from "../../problems/explain.ts";
import { Refusal } from "../../problems/problem.ts";
import { openSession, type Session } from "../../session.ts";
import type { Overrides } from "../../settings/settings.ts";
import { tryRunLock } from "../../store/run-folder.ts";
import type { Lock } from "../../world/files.ts";
import { sleep } from "../../world/wait.ts";
import type { Invocation } from "../command.ts";

const LOCK_PAUSE = 200;
const LOCK_TRIES = 5;

/** `status` holds the lock for an instant, and a `sync` without a daemon for its whole poll. */
async function awaitDaemonLock({ world, stop }: Session): Promise<Lock | undefined> {
  for (let tries = 1; !stop.isSet; tries++) {
    let other: number | undefined;
    try {
      const lock = tryRunLock(world.files, "daemon");
      if (lock) return lock;
      const { running, notice } = readNotice(world.files);
      if (running && tries >= LOCK_TRIES) other = notice?.pid;
    } catch (error) {
      if (tries === 1) world.log("error", `cannot start yet: ${logLine(explainError(error))}`);
    }
    if (other !== undefined) {
      throw new Refusal("already-running", `the daemon is already running, as process ${other}`);
    }
    await sleep(world.clock, LOCK_PAUSE, stop);
  }
  return undefined;
}

export async function run(
  { launch, world }: Pick<Invocation, "launch" | "world">,
  overrides?: Overrides,
): Promise<number> {
  // The controller's SSH push signals whichever process has these words in its `ps` line.
  launch.setTitle("openwisp-config");
  const session = openSession(world, overrides);
  const lock = await awaitDaemonLock(session);
  if (!lock) return 0;
  try {
    world.log("info", `belay ${launch.version} started`);
    await new Daemon(session).run();
    world.log("info", "stopped");
    return 0;
  } finally {
    lock.release();
  }
}
