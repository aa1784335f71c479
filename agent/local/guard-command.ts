/** Guarding whatever a command does to `/etc/config`. The client runs the command itself. */
import { withoutSwitches } from "../offline-wifi/switches.ts";
import { readState } from "../plan/router-view.ts";
import type { FileStep } from "../plan/step.ts";
import { isStorageFault } from "../problems/explain.ts";
import { Refusal } from "../problems/problem.ts";
import { CONFIG_FOLDER, packageAt, readPackage } from "../router/packages.ts";
import type { Session } from "../session.ts";
import { JOURNAL, NEXT_RECORD, parentOf } from "../store/paths.ts";
import { PRIVATE_FILE, replaceFile } from "../store/replace.ts";
import { isLocked, readNote } from "../store/run-folder.ts";
import { shownPath } from "../text/shown-path.ts";
import { formatJournal } from "../transaction/journal.ts";
import { clearStaged, readStaged } from "../transaction/staged.ts";
import type { Outsider } from "../transaction/transact.ts";
import { afterPackageWrites } from "../transaction/uci-writes.ts";
import { changesSince, withChanges } from "../transaction/whole.ts";
import type { Files } from "../world/files.ts";
import { type Flag, sleep } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import { commitStep } from "./guard-staged.ts";
import { type Job, LOOK_PERIOD } from "./job.ts";
import { handEdit, type LocalChange } from "./local-change.ts";

/** Time for an editor to save its buffer and give the terminal back. */
const TERM_GRACE = 500;

/** Steps that save every file and change none. `otherwise` says what follows if they cannot. */
export function saveAll(files: Files, otherwise: string): FileStep[] {
  const folder = files.resolve(CONFIG_FOLDER);
  return files.list(folder).flatMap((name): FileStep[] => {
    const path = `${folder}/${name}`;
    // The journal holds one path a line, and cannot bring back a link that the command replaces.
    if (/\p{Cc}/u.test(path) || files.readLink(path) !== undefined) {
      const message = `${shownPath(path)} is a link or is oddly named, so ${otherwise}`;
      throw new Refusal("unsafe-path", message);
    }
    const state = readState(files, path);
    return state ? [{ kind: "file", path, before: state, after: state }] : [];
  });
}

/** Whatever the command left running could otherwise edit the files again after the restore. */
async function endGroup({ processes, clock }: World, group: number | undefined): Promise<void> {
  if (group === undefined || !processes.signalGroup(group, "SIGTERM")) return;
  await sleep(clock, TERM_GRACE);
  processes.signalGroup(group, "SIGKILL");
}

/** A reload puts staged changes into force, so those that the command made are guarded too. */
function commitNewlyStaged(files: Files, earlier: ReadonlyMap<string, string>): void {
  const names = [...readStaged(files)].flatMap(([name, text]) =>
    text === earlier.get(name) ? [] : name,
  );
  const steps = names.flatMap((name) => commitStep(files, name));
  for (const { path, after } of steps) if (after) replaceFile(files, path, after.content, after);
  clearStaged(files, steps);
}

interface Sighting {
  readonly clientLives: boolean;
  readonly job: Partial<Job> | undefined;
}

function lookAtClient(files: Files): Sighting | undefined {
  try {
    return { clientLives: isLocked(files, "client"), job: readNote<Job>(files, "job") };
  } catch (error) {
    if (isStorageFault(error)) return undefined;
    throw error;
  }
}

/** Throws unless the client says in time that its command succeeded. */
async function awaitCommand(world: World, id: number, limit: number, abort: Flag): Promise<void> {
  const { files, clock } = world;
  const deadline = clock.monotonic() + limit;
  let seen: Sighting = { clientLives: true, job: { id } };
  for (;;) {
    // To give up at a failed look would restore the files under a command that still runs.
    seen = lookAtClient(files) ?? seen;
    const job = seen.job?.id === id ? seen.job : undefined;
    let fault = job ? job.commandFault : "was abandoned";
    if (fault === null) return;
    if (!seen.clientLives || abort.isSet) fault ??= "was abandoned";
    if (clock.monotonic() >= deadline) fault ??= `did not end within ${Math.round(limit / 1000)} s`;
    if (fault) {
      await endGroup(world, job?.commandGroup);
      throw new Refusal("command-failed", `the guarded command ${fault}`);
    }
    await sleep(clock, LOOK_PERIOD, abort);
  }
}

export function guardCommand(
  { world }: Session,
  id: number,
  limit: number,
  ready: () => void,
): LocalChange {
  const { files } = world;
  const outsider: Outsider = async (first, countdown) => {
    const staged = readStaged(files);
    await withoutSwitches(world, () => {
      ready();
      return awaitCommand(world, id, limit, countdown.abort);
    });
    commitNewlyStaged(files, staged);
    const changes = changesSince(files, first);
    for (const name of changes.flatMap(({ path }) => packageAt(path) ?? []))
      readPackage(files, name);

    // The command may have synced nothing, and a confirmation must not outlast what it confirms.
    for (const { path, after } of changes) if (after) files.sync(path);
    for (const folder of new Set(changes.map(({ path }) => parentOf(path)))) files.sync(folder);
    const { steps, record } = handEdit(world, "guard", changes);
    const journal = withChanges(files, first, changes);
    replaceFile(files, NEXT_RECORD, record, PRIVATE_FILE);
    replaceFile(files, JOURNAL, formatJournal(journal), PRIVATE_FILE);
    afterPackageWrites(world, new Map(changes.map(({ path, before }) => [path, before?.content])));
    return changes.length > 0 ? { journal, steps } : undefined;
  };
  const change = {
    ...handEdit(world, "guard", []),
    steps: saveAll(
      files,
      "a command cannot be guarded; stage the change with uci and run `belay guard` alone",
    ),
    whole: files.resolve(CONFIG_FOLDER),
  };
  return { change, outsider };
}
