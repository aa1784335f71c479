import { explainError, tolerate } from "../problems/explain.ts";
import { type Problem, Refusal } from "../problems/problem.ts";
import { isPackagePath } from "../router/packages.ts";
import { hook } from "../services/hooks.ts";
import { reloadServices } from "../services/reload.ts";
import { HastyScripts } from "../services/scripts.ts";
import type { Session } from "../session.ts";
import { readSettings } from "../settings/read.ts";
import { sleep } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import { closeRestored, noteFailure } from "./failure.ts";
import { type Journal, pathsOf } from "./journal.ts";
import { restoreFiles } from "./restore.ts";
import { setRiskyChangesAside } from "./staged.ts";
import { afterPackageWrites, withPackageLocks } from "./uci-writes.ts";
import { catchUp } from "./whole.ts";

/** A stuck `uci` must not keep the router cut off, so a restore soon goes ahead without its lock. */
const LOCK_PATIENCE = 500;
const RESTORE_TRIES = 3;
const RESTORE_PAUSE = 200;
/** Well inside the time that procd gives a stopping daemon. */
const SCRIPT_LIMIT_WHEN_STOPPING = 10_000;

export interface Undone {
  /** Whether the reload had also put someone's staged `uci` changes into force. */
  readonly hadStagedChanges: boolean;
}

/**
 * Takes an unconfirmed change out, noting `cause` as the reason. Throws a Refusal if the files
 * could not all be put back; the journal then stays, and recovery tries again.
 */
export async function undo(
  session: Session,
  written: Journal,
  cause: Problem,
  options: { readonly reload: boolean },
): Promise<Undone> {
  const { world } = session;
  const { journal, paths } = written.whole
    ? catchUp(world, written)
    : { journal: written, paths: pathsOf(written) };
  let hadStagedChanges = false;
  tolerate(world.log, "set staged changes aside", () => {
    hadStagedChanges = setRiskyChangesAside(world, journal.services);
  });
  const { fault, progressed } = await restoreWithRetries(world, journal);
  // A partial restore is reloaded too, as it may hold the file that brings the router back; but
  // only once, or a file that can never be restored would bounce the network for ever.
  const isRepeat = session.unfinishedUndo !== undefined && fault !== undefined && !progressed;
  const scripts = options.reload && !isRepeat ? await reloadRestored(session, journal) : undefined;
  session.unfinishedUndo = fault && cause;
  try {
    if (fault) refuseUnfinished(session, journal, cause, fault);
    // The journal outlives the reload, so that a process killed before it is followed by another.
    closeRestored(session, journal, cause, paths);
    return { hadStagedChanges };
  } finally {
    await scripts?.finished();
  }
}

function refuseUnfinished(
  session: Session,
  { origin }: Journal,
  cause: Problem,
  fault: Problem,
): never {
  const message = `the old files are not all back: ${fault.message}`;
  if ("checksum" in origin) {
    const problem = {
      code: "restore-failed",
      message: `${cause.message}, but ${message}`,
    } as const;
    noteFailure(session, origin, "inconclusive", problem);
  }
  throw new Refusal("restore-failed", message);
}

function readPackages(world: World, paths: readonly string[]): Map<string, string | undefined> {
  const texts = new Map<string, string | undefined>();
  tolerate(world.log, "read the packages", () => {
    for (const path of paths.filter(isPackagePath)) texts.set(path, world.files.read(path));
  });
  return texts;
}

/** `progressed` says, of a restore that failed, whether it got any package back. */
async function restoreWithRetries(
  world: World,
  journal: Journal,
): Promise<{ readonly fault?: Problem; readonly progressed: boolean }> {
  const paths = pathsOf(journal);
  const formerTexts = readPackages(world, paths);
  let fault: Problem | undefined;
  for (let tries = 1; tries <= RESTORE_TRIES; tries++) {
    try {
      await withPackageLocks(world, paths, LOCK_PATIENCE, () => restoreFiles(world, journal));
      fault = undefined;
      break;
    } catch (error) {
      fault = explainError(error);
      await sleep(world.clock, RESTORE_PAUSE);
    }
  }
  afterPackageWrites(world, formerTexts);
  if (!fault) return { progressed: true };
  const texts = readPackages(world, paths);
  return { fault, progressed: [...texts].some(([path, text]) => text !== formerTexts.get(path)) };
}

async function reloadRestored(
  { world, stop, overrides }: Session,
  journal: Journal,
): Promise<HastyScripts> {
  const { files } = world;
  const { controller, belay } = readSettings((path) => files.read(path), overrides).settings;
  const limit = Math.max(belay.confirm_timeout * 1000, 2000);
  const scripts = new HastyScripts(
    world,
    stop.isSet ? Math.min(limit, SCRIPT_LIMIT_WHEN_STOPPING) : limit,
  );
  for (const command of hook(files, controller.pre_reload_hook)) await scripts.run(command);
  await reloadServices(world, journal.services, scripts.run);
  for (const command of hook(files, controller.post_reload_hook)) await scripts.run(command);
  return scripts;
}
