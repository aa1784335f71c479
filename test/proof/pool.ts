/** Shares jobs among the cores. Jobs and results cross threads, so both are plain data. */
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { basename, dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { parentPort, Worker } from "node:worker_threads";
import { build } from "esbuild";

/** The simulation makes much short-lived garbage. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 192 };

/** As one bundle the simulation runs far faster than through tsx, which names every closure. */
async function bundle(entry: string): Promise<string> {
  const outfile = fileURLToPath(
    new URL(`../../.cache/proof/${basename(dirname(entry))}.mjs`, import.meta.url),
  );
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
    external: ["esbuild"],
    sourcemap: true,
    sourcesContent: false,
  });
  return outfile;
}

/** For the worker's own module. Its stack traces name the source files. */
export function serveJobs<Job, Result>(run: (job: Job) => Promise<Result>): void {
  parentPort?.on("message", async (job: Job) => parentPort?.postMessage(await run(job)));
}

/** Gives the results in the order of their jobs, whichever core ran them. */
export async function runJobs<Job, Result>(
  entry: URL,
  jobs: readonly Job[],
  done: (result: Result, job: Job) => void,
): Promise<Result[]> {
  const script = await bundle(fileURLToPath(entry));
  const options = { execArgv: ["--enable-source-maps"], resourceLimits: RESOURCE_LIMITS };
  const workers = jobs.slice(0, availableParallelism()).map(() => new Worker(script, options));
  const results: Result[] = [];
  let handedOut = 0;
  const work = async (worker: Worker): Promise<void> => {
    while (handedOut < jobs.length) {
      const index = handedOut++;
      worker.postMessage(jobs[index]);
      [results[index]] = await once(worker, "message").catch((cause) => {
        throw new Error(`The job ${JSON.stringify(jobs[index])} crashed.`, { cause });
      });
      done(results[index], jobs[index]);
    }
  };
  try {
    await Promise.all(workers.map(work));
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
  return results;
}
