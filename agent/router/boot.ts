import { tolerate } from "../problems/explain.ts";
import { readNote, writeNote } from "../store/run-folder.ts";
import type { World } from "../world/world.ts";

/** Differs on every boot. Where the kernel's id is missing, a random one in RAM stands in. */
export function bootId({ files, random, log }: World): string {
  const fromKernel = files.read("/proc/sys/kernel/random/boot_id")?.trim();
  if (fromKernel) return fromKernel;
  const known = readNote<{ id: string }>(files, "boot");
  if (known) return known.id;
  const id = random().toString(36).slice(2);
  return tolerate(log, "note the boot", () => writeNote(files, "boot", { id })) ? id : "unknown";
}
