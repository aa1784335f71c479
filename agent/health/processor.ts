import type { CpuTime, Resources } from "./model.ts";
import type { Sources } from "./sources.ts";
import { unlessEmpty } from "./values.ts";

const LOAD_AVERAGES = /^(\d+\.\d+) (\d+\.\d+) (\d+\.\d+)/;
const CPU_TIMES = /^cpu((?: +\d+){7})/;
/** In the order of /proc/stat. */
const CPU_MODES = ["user", "nice", "system", "idle", "iowait", "irq", "softirq"];
const UBUS_LOAD_SCALE = 65_536;

export async function collectProcessor(
  sources: Sources,
): Promise<Pick<Resources, "load" | "cpus" | "cpu">> {
  const load =
    LOAD_AVERAGES.exec(sources.read("/proc/loadavg"))?.slice(1).map(Number) ??
    (await sources.info).load?.map(unscale);
  return {
    load: unlessEmpty(load ?? []),
    cpus: sources.read("/proc/cpuinfo").match(/^processor\s*:/gm)?.length ?? 1,
    cpu: cpuTime(sources),
  };
}

function cpuTime(sources: Sources): CpuTime | undefined {
  const line = CPU_TIMES.exec(sources.readStart("/proc/stat", 256) ?? "")?.[1];
  if (!line) return undefined;
  const ticks = line.trim().split(/ +/);
  const times = CPU_MODES.map((mode, column) => [mode, Number(ticks[column])]);
  const kilohertz = Number(sources.read("/sys/devices/system/cpu/cpu0/cpufreq/scaling_cur_freq"));
  if (kilohertz) times.push(["frequency", Math.round(kilohertz / 1000)]);
  return Object.fromEntries(times);
}

function unscale(load: number): number {
  return Math.round((load * 100) / UBUS_LOAD_SCALE) / 100;
}
