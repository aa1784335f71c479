import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { PrivateApt } from "../../../packaging/build/apt.ts";
import { CACHE, produce } from "../../../packaging/build/folders.ts";
import { reasonOf } from "../../../packaging/build/run.ts";

const UNPACKED = join(CACHE, "busybox");

function findIn(folders: readonly string[]): string | undefined {
  return folders.map((folder) => join(folder, "busybox")).find((path) => existsSync(path));
}

/**
 * The machine's busybox, or else Debian's, unpacked into the cache without root. Where neither can
 * be had this gives a notice and undefined, except in CI, where it throws.
 */
export async function findBusybox(): Promise<string | undefined> {
  const unpacked = [join(UNPACKED, "usr/bin"), join(UNPACKED, "bin")];
  const found = findIn([...(process.env.PATH ?? "").split(delimiter), ...unpacked]);
  if (found) return found;
  if (process.env.CI) throw new Error("busybox is missing (apt-get install busybox).");
  try {
    await produce(UNPACKED, async (draft, scratch) => {
      await (await PrivateApt.ofMachine(scratch)).unpack("busybox", draft);
    });
  } catch (error) {
    console.warn(`The boot script's tests are skipped: install busybox. ${reasonOf(error)}`);
  }
  return findIn(unpacked);
}
