/** A thread that is sent the jobs of a long run. */
import { serveJobs } from "../pool.ts";
import {
  type Exploration,
  explore,
  type Omission,
  omit,
  type Survey,
  surveySites,
} from "./jobs.ts";

serveJobs(async (job: Exploration | Survey | Omission) => {
  if ("survey" in job) return surveySites(job);
  return "site" in job ? omit(job) : explore(job);
});
