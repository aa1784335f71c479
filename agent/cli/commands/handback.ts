import { Refusal } from "../../problems/problem.ts";
import { openSession } from "../../session.ts";
import { tryRunLock } from "../../store/run-folder.ts";
import { handBack } from "../../takeover/hand-back.ts";
import { refuseOldAgent } from "../../takeover/old-agent.ts";
import { recoverLocked } from "../../transaction/recover.ts";
import type { Lock } from "../../world/files.ts";
import { sleep } from "../../world/wait.ts";
import type { World } from "../../world/world.ts";
import type { Invocation } from "../command.ts";

/** procd's `stop` returns at once, while the daemon may still be undoing a change. */
const PATIENCE = 30_000;
const LOCK_PAUSE = 200;

async function outwaitDaemon({ files, clock }: World): Promise<Lock> {
  for (const end = clock.monotonic() + PATIENCE; clock.monotonic() < end; ) {
    const lock = tryRunLock(files, "daemon");
    if (lock) return lock;
    await sleep(clock, LOCK_PAUSE);
  }
  throw new Refusal("already-running", "the daemon is running, and would take over again");
}

export async function run({ world, print }: Invocation): Promise<number> {
  refuseOldAgent(world.files);
  const daemonLock = await outwaitDaemon(world);
  const lock = tryRunLock(world.files, "transaction");
  try {
    if (!lock) throw new Refusal("busy", "another change is still unconfirmed");
    await recoverLocked(openSession(world), { earlyBoot: false });
    handBack(world.files);
  } finally {
    lock?.release();
    daemonLock.release();
  }
  print({ outcome: "handed-back" }, "/etc/openwisp is ready for openwisp-config.\n");
  return 0;
}
