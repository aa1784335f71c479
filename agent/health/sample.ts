import type { Settings } from "../settings/settings.ts";
import { shownPath } from "../text/shown-path.ts";
import { sleep, within } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import { dropFaults } from "./check.ts";
import { collectConnections } from "./connections.ts";
import { collectDisks } from "./disks.ts";
import { collectDns } from "./dns.ts";
import { collectGeneral } from "./general.ts";
import { collectInterfaces } from "./interfaces.ts";
import { collectLeases } from "./leases.ts";
import { collectMemory } from "./memory.ts";
import type { Mobile, Sample } from "./model.ts";
import { collectNeighbors } from "./neighbors.ts";
import { collectProcesses } from "./processes.ts";
import { collectProcessor } from "./processor.ts";
import { openSources, type Sources } from "./sources.ts";
import { withWireless } from "./wireless/collect.ts";

export type { Sample };

const COLLECTOR_DEADLINE = 5000;
/** Wi-Fi may wait for three late sources in a row, and must not cost the counters even then. */
const INTERFACES_DEADLINE = 10_000;

/** A fault tends to be in every sample, so each kind is logged once in a daemon's life. */
const logged = new WeakMap<World, Set<string>>();

/**
 * Never rejects: a part that fails, is late or is faulty is left out. Writes nothing, and starts no
 * process but mmcli.
 */
export async function collectSample(world: World, settings: Settings): Promise<Sample> {
  const sources = openSources(world);
  const said = logged.get(world) ?? new Set();
  logged.set(world, said);

  function leftOut(part: string, reason: unknown): undefined {
    if (!said.has(part)) world.log("warning", `The health sample goes without ${part}: ${reason}`);
    said.add(part);
  }

  async function run<Part>(
    name: string,
    collect: (sources: Sources) => Part | Promise<Part>,
    deadline = COLLECTOR_DEADLINE,
  ): Promise<Part | undefined> {
    try {
      // A turn of the event loop for each, so that no timer waits for all of them together.
      const work = sleep(world.clock, 0).then(async () => ({ part: await collect(sources) }));
      const done = await within(world.clock, deadline, work);
      return done ? done.part : leftOut(`its ${name}`, "it took too long");
    } catch (error) {
      return leftOut(`its ${name}`, error);
    }
  }

  const { monitored_interfaces } = settings.monitoring;
  const [
    general,
    processor,
    memory,
    disks,
    connections,
    processes,
    leases,
    neighbors,
    modems,
    interfaces,
    dns,
  ] = await Promise.all([
    run("general facts", collectGeneral),
    run("load", collectProcessor),
    run("memory", collectMemory),
    run("disks", collectDisks),
    run("connections", collectConnections),
    run("processes", collectProcesses),
    run("DHCP leases", collectLeases),
    run("neighbours", collectNeighbors),
    run("modems", findModems),
    run(
      "interfaces",
      () => withWireless(sources, collectInterfaces(sources, monitored_interfaces)),
      INTERFACES_DEADLINE,
    ),
    run("DNS settings", collectDns),
  ]);
  const sample: Sample = {
    type: "DeviceMonitoring",
    general,
    resources: { ...processor, ...memory, ...disks, connections, processes },
    interfaces: interfaces?.map((device) => {
      const mobile = modems?.get(device.name);
      return mobile ? { ...device, type: "modem-manager", mobile } : device;
    }),
    dhcp_leases: leases,
    neighbors,
    ...dns,
  };
  const kinds = new Set(dropFaults(sample).map((path) => path.replace(/\/\d+(?=\/|$)/g, "/*")));
  for (const kind of kinds) {
    // What held a faulty value may have gone with it, which is the same fault.
    if ([...kinds].some((other) => other.startsWith(`${kind}/`))) continue;
    leftOut(`the part with ${shownPath(kind)}`, "the server could not use it");
  }
  return sample;
}

async function findModems(sources: Sources): Promise<Map<string, Mobile> | undefined> {
  const managed = (await sources.interfaces).filter(({ proto }) => proto === "modemmanager");
  if (managed.length === 0) return undefined;
  return (await import("./modems.ts")).collectModems(sources, managed);
}
