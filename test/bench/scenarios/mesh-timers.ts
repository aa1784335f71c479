import { section } from "../../lab/router/settings.ts";
import { networkGraph, Oonf, randomMesh } from "../../lab/routing-daemons.ts";
import type { Agent } from "../agent.ts";
import { median } from "../figure.ts";
import { Rig } from "../rig.ts";
import type { Scenario } from "../scenario.ts";
import { peakOf, pssOf } from "../usage.ts";

const ROUNDS = 3;

type Cost = Record<"cpu" | "idle" | "peak", number>;

/** Whole rounds, from reading the graph to checking the timers, with one of the daemon's polls. */
async function costOf(agent: Agent, nodes: number): Promise<Cost> {
  const oonf = new Oonf();
  oonf.graphs.set("ipv6_0", networkGraph(randomMesh(nodes)));
  const { port, close } = await oonf.listen();
  const furnish = async ({ lab }: Rig): Promise<void> =>
    lab.router.write(
      "/etc/config/belay",
      section("mesh_timers", "timers", { protocol: "oonf", port }),
    );

  return Rig.with(agent, { interval: 3600, furnish }, async (rig) => {
    const costs: number[] = [];
    while (costs.length < ROUNDS) {
      const before = await rig.rest();
      oonf.committed.clear();
      oonf.edited.clear();
      process.kill(rig.pid, "SIGUSR1");
      await rig.lab.until("the timers", () => oonf.committed.size === 2, 60_000);
      costs.push((await rig.rest()) - before);
    }
    return { cpu: median(costs), idle: pssOf(rig.pid), peak: peakOf(rig.pid) };
  }).finally(close);
}

const meshTimers: Scenario = async ({ belay }) => {
  const small = await costOf(belay, 100);
  const large = await costOf(belay, 1000);
  return [
    { what: "CPU for mesh timers, 100 nodes", unit: "ms", belay: small.cpu, limit: 50 },
    { what: "CPU for mesh timers, 1,000 nodes", unit: "ms", belay: large.cpu, limit: 5000 },
    { what: "Idle PSS, after 100 nodes", unit: "MB", belay: small.idle },
    { what: "Idle PSS, after 1,000 nodes", unit: "MB", belay: large.idle },
    { what: "Peak memory, 1,000 nodes", unit: "MB", belay: large.peak },
  ];
};
export default meshTimers;
