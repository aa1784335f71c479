import type { NetworkDevice, NetworkInterface } from "../../ubus-bindings/ubus/calls.ts";
import { addressesByDevice } from "./addresses.ts";
import { configuredStp, netifdType, protoType } from "./device-kind.ts";
import { DEVICES_FOLDER, kernelCounters, kernelDevice } from "./kernel-devices.ts";
import type { Interface } from "./model.ts";
import { orNothing, type Sources } from "./sources.ts";
import { mac, matching, tidyText, tidyTexts, unlessEmpty } from "./values.ts";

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
  const { world } = sources;
  const held = world.sandboxed ? [] : orNothing(() => world.addresses());
  const addresses = addressesByDevice(logical, held ?? []);
  const names = new Set([...statuses.keys(), ...sources.list(DEVICES_FOLDER)]);
  names.delete("lo");
  const carried = byDevice(logical);

  const devices = new Map<string, Interface>();
  for (const name of [...names].sort()) {
    const device = describe(sources, name, statuses.get(name));
    const shown = tidyText(name);
    if (!device || !shown) continue;
    const counted = monitored.includes("*") || monitored.includes(name);
    const statistics = counted ? device.statistics : undefined;
    const interfaces = carried.get(name) ?? [];
    devices.set(shown, {
      ...device,
      name: shown,
      type: protoType(interfaces) ?? device.type,
      uptime: uptimeOf(interfaces),
      stp: device.type === "bridge" ? (device.stp ?? configuredStp(sources, name)) : undefined,
      statistics,
      addresses: addresses.get(name),
    });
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
  const given = status?.statistics;
  const statistics =
    given?.has("rx_bytes") && given.has("tx_bytes")
      ? Object.fromEntries(given)
      : kernelCounters(sources, name);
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
    type: netifdType(sources, name, status),
    mac: mac(status.macaddr),
    up: status.up,
    mtu: status.mtu,
    txqueuelen: status.txqueuelen,
    multicast: status.multicast,
    // Without a link netifd says "-1F".
    speed: matching(/^[1-9]\d*[FH]$/, status.speed),
    link_supported: unlessEmpty(status["link-supported"]),
    stp: status["bridge-attributes"]?.stp,
    bridge_members: status["bridge-members"],
  };
}

function byDevice(all: readonly NetworkInterface[]): Map<string | undefined, NetworkInterface[]> {
  const groups = new Map<string | undefined, NetworkInterface[]>();
  for (const entry of all) {
    const group = groups.get(entry.l3_device) ?? [];
    group.push(entry);
    groups.set(entry.l3_device, group);
  }
  return groups;
}

function uptimeOf(interfaces: readonly NetworkInterface[]): number | undefined {
  const uptimes = unlessEmpty(interfaces.flatMap(({ uptime }) => uptime ?? []));
  return uptimes && Math.max(...uptimes);
}
