/** A thread that is sent seeds, and answers each with its year. */
import { serveJobs } from "../pool.ts";
import { runYear } from "./year.ts";

serveJobs(runYear);
