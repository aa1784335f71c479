import { meminfoBytes } from "../router/ram.ts";
import type { Capacity, Memory, Resources } from "./model.ts";
import type { Sources } from "./sources.ts";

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

/** Nothing without a total, so that the next source is tried. */
function memoryOf(given: Partial<Memory> = {}): Memory | undefined {
  const { total, free, buffered = 0, shared = 0 } = given;
  return total && free !== undefined ? { ...given, total, free, buffered, shared } : undefined;
}

function swapOf({ total, free }: Partial<Capacity> = {}): Capacity | undefined {
  return total === undefined || free === undefined ? undefined : { total, free };
}
