/** Guarding whatever a command does to `/etc/config`. The client runs the command itself. */
import { readState, tryResolve } from "../plan/router-view.ts";
import type { FileStep } from "../plan/step.ts";
import { Refusal } from "../problems/problem.ts";
import { CONFIG_FOLDER, packageAt, readPackage } from "../router/packages.ts";
import type { Session } from "../session.ts";
import { JOURNAL, NEXT_RECORD, parentOf } from "../store/paths.ts";
import { PRIVATE_FILE, replaceFile } from "../store/replace.ts";
import { isLocked, readNote } from "../store/run-folder.ts";
import { formatJournal } from "../transaction/journal.ts";
import type { Outsider } from "../transaction/transact.ts";
import { afterPackageWrites } from "../transaction/uci-writes.ts";
import { changesSince, withChanges } from "../transaction/whole.ts";
import type { Files } from "../world/files.ts";
import { type Flag, sleep } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import { type Job, LOOK_PERIOD } from "./job.ts";
import { handEdit, type LocalChange } from "./local-change.ts";

/** Steps that save every file and change none. */
function saveAll(files: Files): FileStep[] {
  const paths = files
    .list(CONFIG_FOLDER)
    .flatMap((name) => tryResolve(files, `${CONFIG_FOLDER}/${name}`) ?? []);
  return [...new Set(paths)].flatMap((path): FileStep[] => {
    const state = readState(files, path);
    if (state && /\p{Cc}/u.test(path)) {
      throw new Refusal(
        "unsafe-path",
        `a file in ${CONFIG_FOLDER} has a control character in its name`,
      );
    }
    return state ? [{ kind: "file", path, before: state, after: state }] : [];
  });
}

/** Throws unless the client says in time that its command succeeded. */
async function awaitCommand(
  { files, clock }: World,
  id: number,
  limit: number,
  abort: Flag,
): Promise<void> {
  const deadline = clock.monotonic() + limit;
  for (;;) {
    const clientLives = isLocked(files, "client");
    const job = readNote<Job>(files, "job");
    let fault = job?.id === id ? job.commandFault : "was abandoned";
    if (fault === null) return;
    if (!clientLives || abort.isSet) fault ??= "was abandoned";
    if (clock.monotonic() >= deadline) fault ??= `did not end within ${Math.round(limit / 1000)} s`;
    if (fault) throw new Refusal("command-failed", `the guarded command ${fault}`);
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
    ready();
    await awaitCommand(world, id, limit, countdown.abort);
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
    steps: saveAll(files),
    whole: files.resolve(CONFIG_FOLDER),
  };
  return { change, outsider };
}
