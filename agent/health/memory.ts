import { meminfoBytes } from "../router/ram.ts";
import type { Capacity, Memory, Resources } from "./model.ts";
import type { Sources } from "./sources.ts";
import { count } from "./values.ts";

export async function collectMemory(sources: Sources): Promise<Pick<Resources, "memory" | "swap">> {
  const info = await sources.info;
  const memory = memoryOf(info.memory);
  const swap = swapOf(info.swap);
  if (memory && swap) return { memory, swap };

  const meminfo = sources.read("/proc/meminfo");
  const bytes = (name: string): number | undefined => meminfoBytes(meminfo, name);
  return {
    memory:
      memory ??
      memoryOf({
        total: bytes("MemTotal"),
        free: bytes("MemFree"),
        buffered: bytes("Buffers"),
        shared: bytes("Shmem"),
        cached: bytes("Cached"),
        available: bytes("MemAvailable"),
      }),
    swap: swap ?? swapOf({ total: bytes("SwapTotal"), free: bytes("SwapFree") }),
  };
}

/** The server requires the first four fields, and divides by the total. */
function memoryOf(given: Partial<Memory> = {}): Memory | undefined {
  const total = count(given.total);
  const free = count(given.free);
  if (!total || free === undefined) return undefined;
  return {
    total,
    free,
    buffered: count(given.buffered) ?? 0,
    shared: count(given.shared) ?? 0,
    cached: count(given.cached),
    available: count(given.available),
  };
}

function swapOf(given: Partial<Capacity> = {}): Capacity | undefined {
  const total = count(given.total);
  const free = count(given.free);
  return total === undefined || free === undefined ? undefined : { total, free };
}
