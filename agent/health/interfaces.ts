import type { NetworkDevice } from "../../ubus-bindings/ubus/calls.ts";
import { addressesByDevice } from "./addresses.ts";
import { DEVICES_FOLDER, kernelCounters, kernelDevice, kernelType } from "./kernel-devices.ts";
import type { Interface } from "./model.ts";
import { orNothing, type Sources } from "./sources.ts";
import { count, mac, matching, tidyText, tidyTexts, unlessEmpty } from "./values.ts";

/**
 * The devices of netifd and of the kernel together. When a device's counters are missing from one
 * sample, the server books their whole value as new traffic at the next; so which devices have
 * counters must not depend on whether netifd answered.
 */
export async function collectInterfaces(
  sources: Sources,
  monitored: readonly string[],
): Promise<Interface[] | undefined> {
  const [statuses, logical] = await Promise.all([sources.devices, sources.interfaces]);
  const addresses = addressesByDevice(logical, orNothing(() => sources.world.addresses()) ?? []);
  const names = new Set([...statuses.keys(), ...sources.list(DEVICES_FOLDER)]);
  names.delete("lo");

  const devices = new Map<string, Interface>();
  for (const name of [...names].sort()) {
    const device = describe(sources, name, statuses.get(name));
    const shown = tidyText(name);
    if (!device || !shown) continue;
    const counted = monitored.includes("*") || monitored.includes(name);
    const statistics = counted ? device.statistics : undefined;
    devices.set(shown, { ...device, name: shown, statistics, addresses: addresses.get(name) });
  }
  const list = [...devices.values()].map((device) => ({
    ...device,
    bridge_members: unlessEmpty(
      tidyTexts(device.bridge_members).filter((name) => devices.get(name)?.up),
    ),
  }));
  return unlessEmpty(list);
}

function describe(sources: Sources, name: string, status?: NetworkDevice): Interface | undefined {
  const statistics =
    tidyCounters(status?.statistics ?? []) ?? tidyCounters(kernelCounters(sources, name));
  if (status && status.present !== false)
    return { ...netifdDevice(sources, name, status), statistics };
  const device = kernelDevice(sources, name);
  // Kernel modules leave placeholders such as sit0 and teql0, down and never used.
  const used = device.up || statistics?.rx_bytes || statistics?.tx_bytes;
  return used ? { ...device, statistics } : undefined;
}

function netifdDevice(sources: Sources, name: string, status: NetworkDevice): Interface {
  return {
    name,
    type: typeOf(sources, name, status),
    mac: mac(status.macaddr),
    up: status.up,
    mtu: count(status.mtu),
    txqueuelen: count(status.txqueuelen),
    multicast: status.multicast,
    // Without a link netifd says "-1F".
    speed: matching(/^[1-9]\d*[FH]$/, status.speed),
    bridge_members: status["bridge-members"],
  };
}

/** netifd calls whatever it did not create a "Network device". */
function typeOf(sources: Sources, name: string, status: NetworkDevice): string {
  const type = tidyText(status.type)?.toLowerCase();
  if (type && type !== "network device") return type;
  const hasLink = status["link-supported"].length > 0 || status.speed !== undefined;
  return kernelType(sources, name) ?? (hasLink ? "ethernet" : "other");
}

/** Without both byte counters, the server would count the missing one as zero. */
function tidyCounters(entries: Iterable<[string, number | string]>): Interface["statistics"] {
  const counters: Record<string, number> = {};
  for (const [name, given] of entries) {
    const value = count(given);
    if (value !== undefined && /^[a-z][a-z_]*$/.test(name)) counters[name] = value;
  }
  return "rx_bytes" in counters && "tx_bytes" in counters ? counters : undefined;
}
