/** A thread that commissions a fleet, and powers it on once for each outage of the controller. */
import { serveJobs } from "../pool.ts";
import { Fleet, type Traffic } from "./power-on.ts";

export interface PowerOnJob {
  readonly seed: number;
  readonly routers: number;
  /** Milliseconds. */
  readonly outages: readonly number[];
}

serveJobs(async ({ seed, routers, outages }: PowerOnJob): Promise<Traffic[]> => {
  const fleet = await Fleet.commission(seed, routers);
  const loads: Traffic[] = [];
  for (const outage of outages) loads.push(await fleet.powerOn(outage));
  return loads;
});
