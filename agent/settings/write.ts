import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import { writeUci } from "../../ubus-bindings/uci/write.ts";
import { Refusal } from "../problems/problem.ts";
import { CONFIG_FOLDER, readPackage } from "../router/packages.ts";
import { nameOf } from "../store/paths.ts";
import { makeFolders, PRIVATE_FILE, saveFile } from "../store/replace.ts";
import { tryRunLock } from "../store/run-folder.ts";
import { readPhase } from "../transaction/phase.ts";
import { afterPackageWrites, withPackageLocks } from "../transaction/uci-writes.ts";
import type { World } from "../world/world.ts";
import { HOMES } from "./settings.ts";

/** An undefined value removes the option. */
export type OptionChanges = Readonly<Record<string, string | undefined>>;

const HOME = HOMES.controller;
const LOCK_PATIENCE = 5000;

export function withControllerOptions(
  uci: UciPackage | undefined,
  changes: OptionChanges,
): UciPackage {
  const sections = [...(uci?.sections ?? [])];
  const index = sections.findIndex(({ name }) => name === HOME.name);
  const options = new Map(sections[index]?.options);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) options.delete(name);
    else options.set(name, value);
  }
  const section = { type: HOME.type, name: HOME.name, anonymous: false, options };
  sections.splice(index < 0 ? sections.length : index, 1, section);
  return { name: nameOf(HOME.path), sections };
}

/** Changes options of /etc/config/openwisp in one durable write, leaving the others as they are. */
export async function writeControllerSettings(world: World, changes: OptionChanges): Promise<void> {
  const { files } = world;
  const lock = tryRunLock(files, "transaction");
  try {
    // The rollback of an unconfirmed change could take this write with it.
    if (!lock || readPhase(files) === "unconfirmed") {
      throw new Refusal("busy", "another change is still unconfirmed");
    }
    await withPackageLocks(world, [HOME.path], LOCK_PATIENCE, (stillLocked) => {
      if (stillLocked) throw new Refusal("busy", `another program keeps ${stillLocked} locked`);
      const former = files.read(HOME.path);
      const text = writeUci(withControllerOptions(readPackage(files, nameOf(HOME.path)), changes));
      if (text === former) return;
      makeFolders(files, CONFIG_FOLDER);
      saveFile(files, files.resolve(HOME.path), text, files.stat(HOME.path) ?? PRIVATE_FILE);
      afterPackageWrites(world, new Map([[HOME.path, former]]));
    });
  } finally {
    lock?.release();
  }
}
