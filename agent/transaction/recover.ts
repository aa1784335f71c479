/** Finishing what a process left when it died. Needs no network and no ubus. */
import { sendRestored } from "../bus/events.ts";
import type { Problem } from "../problems/problem.ts";
import { bootId } from "../router/boot.ts";
import { firmwareId } from "../router/firmware.ts";
import { readNetwork } from "../router/network.ts";
import { announce } from "../services/hooks.ts";
import type { Session } from "../session.ts";
import { setMarker } from "../store/markers.ts";
import { JOURNAL, nameOf, STATE_FOLDER } from "../store/paths.ts";
import { makeFolders } from "../store/replace.ts";
import { tryRunLock } from "../store/run-folder.ts";
import { markConfirmed, sweep } from "./conclude.ts";
import { closeRestored, noteFailure } from "./failure.ts";
import { type Journal, parseJournal, pathsOf, snapshotOf, withoutRam } from "./journal.ts";
import { readPhase } from "./phase.ts";
import { undo } from "./undo.ts";

export type Recovery =
  | { readonly kind: "nothing" }
  /** A living process holds the transaction lock. */
  | { readonly kind: "in-progress" }
  | { readonly kind: "restored" | "set-aside"; readonly cause: Problem };

export interface RecoveryOptions {
  /** Whether services may not have started yet, as when the boot script calls. */
  readonly earlyBoot: boolean;
}

const ASIDE_FOLDER = `${STATE_FOLDER}/set-aside`;

export async function recover(session: Session, options: RecoveryOptions): Promise<Recovery> {
  const { files } = session.world;
  if (readPhase(files) === "idle") return { kind: "nothing" };
  const lock = tryRunLock(files, "transaction");
  if (!lock) return { kind: "in-progress" };
  try {
    return await recoverLocked(session, options);
  } finally {
    lock.release();
  }
}

/** For a caller that already holds the transaction lock. */
export async function recoverLocked(session: Session, options: RecoveryOptions): Promise<Recovery> {
  const { world } = session;
  const phase = readPhase(world.files);
  if (phase === "idle") return { kind: "nothing" };
  setMarker(world.files, "applying_conf", false);
  if (phase === "leftovers") {
    sweep(world);
    return { kind: "nothing" };
  }

  const journal = parseJournal(world.files.read(JOURNAL) ?? "");
  const firmware = firmwareId((path) => world.files.read(path));
  const isForeign = journal.firmware.length > 0 && !journal.firmware.includes(firmware);
  if (isForeign && phase === "unconfirmed") return setAside(session, journal);

  return await rollBack(session, journal, phase === "undone", options);
}

async function rollBack(
  session: Session,
  journal: Journal,
  filesAreBack: boolean,
  options: RecoveryOptions,
): Promise<Recovery> {
  const { world } = session;
  const sameBoot = journal.boot === bootId(world);
  const what = sameBoot ? "belay was stopped" : "the router lost power or was restarted";
  const cause: Problem = session.unfinishedUndo ?? {
    code: "interrupted",
    message: `${what} before the change was confirmed, so it was rolled back`,
  };
  if (!session.unfinishedUndo) world.log("warning", cause.message);
  if (filesAreBack) {
    closeRestored(session, journal, cause, journal.whole ? [] : pathsOf(journal));
  } else {
    const reload = sameBoot || !options.earlyBoot || (await readNetwork(world)) !== undefined;
    await undo(session, sameBoot ? journal : withoutRam(journal), cause, { reload });
    if (reload) await announce(session, "config-restored");
  }
  await sendRestored(world, journal.origin.source, cause);
  return { kind: "restored", cause };
}

/**
 * The snapshot belongs to firmware that is gone, so restoring it could do harm. A sysupgrade
 * keeps the changed files, so the record that describes them is kept too; because that names the
 * old firmware, the configuration is applied afresh.
 */
function setAside(session: Session, journal: Journal): Recovery {
  const { world } = session;
  const { files } = world;
  const cause: Problem = {
    code: "other-firmware",
    message: `the firmware was replaced while a change was unconfirmed; its journal was set aside in ${ASIDE_FOLDER}`,
  };
  world.log("warning", cause.message);
  makeFolders(files, ASIDE_FOLDER, 0o700);
  for (const path of journal.saved.map(snapshotOf).filter((snapshot) => files.stat(snapshot))) {
    files.rename(path, `${ASIDE_FOLDER}/${nameOf(path)}`);
  }
  files.write(`${ASIDE_FOLDER}/journal`, files.read(JOURNAL) ?? "", { mode: 0o600 });
  markConfirmed(world);
  if ("checksum" in journal.origin) {
    noteFailure(session, { ...journal.origin, tries: 0 }, "not-ready", cause);
  }
  return { kind: "set-aside", cause };
}
