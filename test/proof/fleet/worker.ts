/** A thread that is sent seeds, and answers each with its year. */
import { parentPort } from "node:worker_threads";
import { runYear } from "./year.ts";

parentPort?.on("message", async (seed: number) => parentPort?.postMessage(await runYear(seed)));
