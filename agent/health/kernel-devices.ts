import type { Interface } from "./model.ts";
import type { Sources } from "./sources.ts";
import { count, mac } from "./values.ts";

export const DEVICES_FOLDER = "/sys/class/net";

const IFF_UP = 0x1;
const IFF_MULTICAST = 0x1000;
const ARPHRD_ETHER = "1";
const ARPHRD_NONE = "65534";
const TYPES = new Map([
  ["wlan", "wireless"],
  ["wireguard", "virtual"],
  ["bridge", "bridge"],
  ["vlan", "8021q"],
]);

/** The kind of device, as far as the kernel tells. */
export function kernelType(sources: Sources, name: string): string | undefined {
  const folder = `${DEVICES_FOLDER}/${name}`;
  const known = TYPES.get(/^DEVTYPE=(.*)/m.exec(sources.read(`${folder}/uevent`))?.[1] ?? "");
  if (known) return known;
  const hardware = sources.read(`${folder}/type`);
  if (hardware === ARPHRD_NONE || sources.read(`${folder}/tun_flags`)) return "virtual";
  return hardware === ARPHRD_ETHER ? "ethernet" : undefined;
}

/** A device that netifd has not described. */
export function kernelDevice(sources: Sources, name: string): Interface {
  const read = (attribute: string): string =>
    sources.read(`${DEVICES_FOLDER}/${name}/${attribute}`);
  const flags = Number.parseInt(read("flags"), 16);
  const speed = count(read("speed"));
  const members = sources.list(`${DEVICES_FOLDER}/${name}/brif`);
  return {
    name,
    type: members.length > 0 ? "bridge" : (kernelType(sources, name) ?? "other"),
    mac: mac(read("address")),
    up: Number.isNaN(flags) ? read("operstate") === "up" : (flags & IFF_UP) !== 0,
    mtu: count(read("mtu")),
    txqueuelen: count(read("tx_queue_len")),
    multicast: Number.isNaN(flags) ? undefined : (flags & IFF_MULTICAST) !== 0,
    speed: speed ? `${speed}${read("duplex") === "half" ? "H" : "F"}` : undefined,
    bridge_members: members,
  };
}

export function kernelCounters(sources: Sources, name: string): Interface["statistics"] {
  const folder = `${DEVICES_FOLDER}/${name}/statistics`;
  const counters = sources
    .list(folder)
    .map((counter) => [counter, count(sources.read(`${folder}/${counter}`))]);
  return counters.length > 0 ? Object.fromEntries(counters) : undefined;
}
