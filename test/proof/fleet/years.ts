/** Many router-years, shared among the cores. Year N of a run has the run's seed plus N. */
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { build } from "esbuild";
import type { Year } from "./year.ts";

/** As one bundle the simulation runs far faster than through tsx, which names every closure. */
async function bundleWorker(): Promise<URL> {
  const url = new URL("../../../.cache/soak/worker.mjs", import.meta.url);
  await build({
    entryPoints: [fileURLToPath(new URL("worker.ts", import.meta.url))],
    outfile: fileURLToPath(url),
    bundle: true,
    platform: "node",
    format: "esm",
  });
  return url;
}

/** The simulation makes much short-lived garbage. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 192 };

/** Gives the years in the order of their seeds, whichever core ran them. */
export async function runYears(
  seed: number,
  count: number,
  done: (year: Year) => void,
): Promise<Year[]> {
  const script = await bundleWorker();
  const years: Year[] = [];
  let handedOut = 0;
  const work = async (): Promise<void> => {
    const worker = new Worker(script, { execArgv: [], resourceLimits: RESOURCE_LIMITS });
    while (handedOut < count) {
      const index = handedOut++;
      worker.postMessage(seed + index);
      [years[index]] = await once(worker, "message").catch((cause) => {
        throw new Error(`The year with seed ${seed + index} crashed.`, { cause });
      });
      done(years[index]);
    }
    await worker.terminate();
  };
  await Promise.all(Array.from({ length: Math.min(count, availableParallelism()) }, work));
  return years;
}
