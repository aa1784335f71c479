/** Many router-years, shared among the cores. Year N of a run has the run's seed plus N. */
import { runJobs } from "../pool.ts";
import type { Year } from "./year.ts";

export function runYears(seed: number, count: number, done: (year: Year) => void): Promise<Year[]> {
  const seeds = Array.from({ length: count }, (_, index) => seed + index);
  return runJobs(new URL("worker.ts", import.meta.url), seeds, done);
}
