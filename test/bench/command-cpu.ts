import { median } from "./figure.ts";
import type { Rig } from "./rig.ts";

const BATCHES = 5;
/** `times` counts in steps of 10 ms, which a batch evens out. */
const RUNS = 20;
const BATCH = `i=0
while [ $i -lt ${RUNS} ]; do "$0" "$@" >/dev/null || exit; i=$((i + 1)); done
times`;

/** The median milliseconds of CPU that a command takes in the router, from fork to exit. */
export async function commandCpu(rig: Rig, command: readonly string[]): Promise<number> {
  const samples: number[] = [];
  while (samples.length < BATCHES) {
    const { code, stdout, stderr } = await rig.spawn(["sh", "-c", BATCH, ...command]).result;
    if (code !== 0) throw new Error(`"${command.join(" ")}" failed.\n${stderr}`);
    // The last two figures are the children's user and system time.
    const times = [...stdout.matchAll(/(\d+)m([\d.]+)s/g)].slice(2);
    const seconds = times.reduce((sum, [, m, s]) => sum + Number(m) * 60 + Number(s), 0);
    samples.push((seconds * 1000) / RUNS);
  }
  return median(samples);
}
