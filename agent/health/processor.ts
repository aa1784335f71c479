import type { Resources } from "./model.ts";
import type { Sources } from "./sources.ts";

const LOAD_AVERAGES = /^(\d+\.\d+) (\d+\.\d+) (\d+\.\d+)/;
const UBUS_LOAD_SCALE = 65_536;

/** The server divides by `cpus` and reads three loads; otherwise it answers 200 and loses all. */
export async function collectProcessor(
  sources: Sources,
): Promise<Pick<Resources, "load" | "cpus">> {
  const [one, five, fifteen] =
    LOAD_AVERAGES.exec(sources.read("/proc/loadavg"))?.slice(1).map(Number) ??
    (await sources.info).load?.map(unscale) ??
    [];
  const complete = one !== undefined && five !== undefined && fifteen !== undefined;
  return {
    load: complete ? [one, five, fifteen] : undefined,
    cpus: sources.read("/proc/cpuinfo").match(/^processor\s*:/gm)?.length ?? 1,
  };
}

function unscale(load: number): number {
  return Math.round((load * 100) / UBUS_LOAD_SCALE) / 100;
}
