import { serveJobs } from "../pool.ts";
import { type Exploration, explore, type Omission, omit } from "./jobs.ts";

serveJobs(async (job: Exploration | Omission) => ("site" in job ? omit(job) : explore(job)));
