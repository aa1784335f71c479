import { readNotice } from "../daemon/notice.ts";
import type { Signal } from "../world/processes.ts";
import type { World } from "../world/world.ts";

/** Signals the daemon, and says whether one is running. */
export function nudgeDaemon({ files, processes }: World, signal: Signal): boolean {
  const { running, notice } = readNotice(files);
  return running && notice !== undefined && processes.signal(notice.pid, signal);
}
