import type { Files } from "../world/files.ts";

/** A field of /proc/meminfo, in bytes. */
export function meminfoBytes(meminfo: string, name: string): number | undefined {
  const kibibytes = new RegExp(`^${name}:\\s*(\\d+)`, "m").exec(meminfo)?.[1];
  return kibibytes === undefined ? undefined : Number(kibibytes) * 1024;
}

/** Undefined when the kernel does not say. */
export function freeRam(files: Pick<Files, "read">): number | undefined {
  const meminfo = files.read("/proc/meminfo") ?? "";
  return meminfoBytes(meminfo, "MemAvailable") ?? meminfoBytes(meminfo, "MemFree");
}
