import type { General } from "./model.ts";
import type { Sources } from "./sources.ts";
import { count, tidyText } from "./values.ts";

export async function collectGeneral(sources: Sources): Promise<General> {
  const [board, info] = await Promise.all([sources.board, sources.info]);
  return {
    hostname: tidyText(board.hostname) ?? tidyText(sources.read("/proc/sys/kernel/hostname")),
    local_time: info.localtime ?? Math.floor(sources.world.clock.wall() / 1000),
    uptime: info.uptime ?? count(/^\d+/.exec(sources.read("/proc/uptime"))?.[0]),
  };
}
