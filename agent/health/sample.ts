import type { Settings } from "../settings/settings.ts";
import { within } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import { collectDisks } from "./disks.ts";
import { collectDns } from "./dns.ts";
import { collectGeneral } from "./general.ts";
import { collectInterfaces } from "./interfaces.ts";
import { collectMemory } from "./memory.ts";
import type { Sample } from "./model.ts";
import { collectProcessor } from "./processor.ts";
import { openSources, type Sources } from "./sources.ts";

export type { Sample };

const COLLECTOR_DEADLINE = 5000;

/** Never rejects: a part that fails or is late is left out. Starts no process and writes nothing. */
export async function collectSample(world: World, settings: Settings): Promise<Sample> {
  const sources = openSources(world);

  async function run<Part>(
    name: string,
    collect: (sources: Sources) => Part | Promise<Part>,
  ): Promise<Part | undefined> {
    try {
      return await within(world.clock, COLLECTOR_DEADLINE, Promise.resolve(collect(sources)));
    } catch (error) {
      world.log("warning", `The health sample goes without its ${name}: ${error}`);
      return undefined;
    }
  }

  const { monitored_interfaces } = settings.monitoring;
  const [general, processor, memory, disk, interfaces, dns] = await Promise.all([
    run("general facts", collectGeneral),
    run("load", collectProcessor),
    run("memory", collectMemory),
    run("disks", collectDisks),
    run("interfaces", () => collectInterfaces(sources, monitored_interfaces)),
    run("DNS settings", collectDns),
  ]);
  return {
    type: "DeviceMonitoring",
    general,
    resources: { ...processor, ...memory, disk },
    interfaces,
    ...dns,
  };
}
