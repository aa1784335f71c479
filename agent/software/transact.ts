/**
 * A change with software: download, snapshot /etc/config, run the package manager, and only then
 * plan and write the files, so that they merge with the defaults that the packages brought.
 */
import { saveAll } from "../local/guard-command.ts";
import { type FileStep, isSoftware, type SoftwareStep, type Step } from "../plan/step.ts";
import { Refusal } from "../problems/problem.ts";
import { CONFIG_FOLDER } from "../router/packages.ts";
import type { Session } from "../session.ts";
import { readLedger } from "../store/ledger.ts";
import { readHead } from "../store/record.ts";
import { PRIVATE_FILE } from "../store/replace.ts";
import { readDebt } from "../store/software.ts";
import { md5Hex } from "../text/md5.ts";
import { writeMore } from "../transaction/begin.ts";
import { type Change, fileSteps } from "../transaction/change.ts";
import { checkStorage } from "../transaction/check.ts";
import { type Outcome, type Outsider, type Proof, transact } from "../transaction/transact.ts";
import { changesSince, withChanges } from "../transaction/whole.ts";
import type { Flag } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import { Installer } from "./installer.ts";
import { CACHE_READY, saveDebt, settleLocked } from "./settle.ts";

/** Notes on flash how to go back, and then runs the package manager. */
async function performNoted(
  world: World,
  steps: readonly SoftwareStep[],
  abort: Flag,
): ReturnType<Installer["perform"]> {
  const { files } = world;
  const installer = new Installer(world, abort);
  const before = installer.installed();
  const earlier = readDebt(files);
  const serial = earlier?.serial ?? (readLedger(files).software?.serial ?? 0) + 1;
  const note = (more: readonly string[]): void => {
    const names = [...steps.map(({ name }) => name), ...more];
    const now = names.map((name) => [name, before.has(name)] as const);
    saveDebt(files, { serial, former: [...new Map([...now, ...(earlier?.former ?? [])])] });
  };
  note([]);
  try {
    return await installer.perform(steps);
  } finally {
    // The dependencies that came, and the packages that were replaced.
    const after = installer.installed();
    const all = installer.manager.tidies ? [] : [...before.keys(), ...after.keys()];
    note(all.filter((name) => before.has(name) !== after.has(name)));
  }
}

/** The second plan's record, with what the source had put into the first about itself. */
function recordAfter(first: Change, { record }: Change): string {
  const { source, applied } = readHead({ read: () => first.record });
  const head = { ...readHead({ read: () => record }), source, applied };
  return JSON.stringify(head) + record.slice(record.indexOf("\n"));
}

/** New files are the packages'. An old one that changed while they came may hold a person's edit. */
function ownWrites(meanwhile: readonly FileStep[], steps: readonly Step[]): string {
  const edited = new Set(meanwhile.map(({ path, before }) => before && path));
  return [...meanwhile, ...fileSteps(steps)]
    .flatMap(({ path, after }) => (after && !edited.has(path) ? md5Hex(after.content) : []))
    .join(" ");
}

/** As `transact`. `onJournal` hears that the snapshot is safe; what it gives is not used. */
export async function transactSoftware(
  session: Session,
  change: Change,
  proof: Proof,
  onJournal?: Outsider,
): Promise<Outcome> {
  const { world } = session;
  const { files } = world;
  const { replan } = change;
  if (!replan) throw new Refusal("internal", "a change with software cannot be planned again");
  const software = change.steps.filter(isSoftware);

  const outsider: Outsider = async (first, countdown, onGrowth) => {
    await onJournal?.(first, countdown, onGrowth);
    const restarts = await performNoted(world, software, countdown.abort);
    const next = replan();
    const steps = [...next.steps.filter((step) => !isSoftware(step)), ...restarts];
    const meanwhile = changesSince(files, first);
    const seen = { ...withChanges(files, first, meanwhile), own: ownWrites(meanwhile, steps) };
    const record = recordAfter(change, next);
    const journal = await writeMore(
      world,
      { ...next, origin: change.origin, steps, record },
      seen,
      onGrowth,
    );
    return { journal, steps: [...software, ...steps] };
  };
  let isSettled = false;
  const afterRestore = (): ReturnType<typeof settleLocked> => {
    isSettled = true;
    return settleLocked(session);
  };
  try {
    checkStorage(files, change);
    await new Installer(world, session.stop).fetch(software, true);
    files.write(CACHE_READY, "", PRIVATE_FILE);
    const snapshot = {
      steps: saveAll(files, "software cannot be changed safely"),
      whole: files.resolve(CONFIG_FOLDER),
    };
    return await transact(session, { ...change, ...snapshot, afterRestore }, proof, outsider);
  } finally {
    if (!isSettled) await settleLocked(session);
  }
}
