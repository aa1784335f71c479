import { viewOf } from "../../ubus-bindings/ubus/blob.ts";
import type { Netlink } from "../world/netlink.ts";
import { DEVICES_FOLDER } from "./kernel-devices.ts";
import type { Neighbor } from "./model.ts";
import { ipText, macText } from "./netlink/addresses.ts";
import { Attributes, askKernel } from "./netlink/messages.ts";
import type { Sources } from "./sources.ts";
import { ipAddress, mac, tidyText, unlessEmpty } from "./values.ts";

const [NETLINK_ROUTE, RTM_GETNEIGH] = [0, 30];
const [AF_INET, AF_INET6] = [2, 10];
const [NDA_DST, NDA_LLADDR] = [1, 2];
/** The size of `struct ndmsg`, which comes before the attributes. */
const NDMSG = 12;
/** By bit. Multicast and loopback entries have the one without a name, and are no neighbours. */
const STATES = ["INCOMPLETE", "REACHABLE", "STALE", "DELAY", "PROBE", "FAILED", "", "PERMANENT"];

export async function collectNeighbors(sources: Sources): Promise<Neighbor[] | undefined> {
  const { netlink } = sources.world;
  return unlessEmpty((netlink && (await fromNetlink(sources, netlink))) ?? fromArpTable(sources));
}

function fromNetlink(sources: Sources, netlink: Netlink): Promise<Neighbor[] | undefined> {
  const little = netlink.littleEndian;
  const devices = new Map<number, string | undefined>();
  for (const name of sources.list(DEVICES_FOLDER)) {
    devices.set(Number(sources.read(`${DEVICES_FOLDER}/${name}/ifindex`)), tidyText(name));
  }
  const payload = new Uint8Array(NDMSG);
  const request = { protocol: NETLINK_ROUTE, type: RTM_GETNEIGH, dump: true, payload };
  return askKernel(netlink, sources.world.clock, request, (entry) => {
    if (entry.length < NDMSG || (entry[0] !== AF_INET && entry[0] !== AF_INET6)) return undefined;
    const view = viewOf(entry);
    const device = devices.get(view.getInt32(4, little));
    const state = STATES[Math.log2(view.getUint16(8, little))];
    if (!device || !state) return undefined;
    const attributes = new Attributes(entry, little, NDMSG);
    const ip = ipText(attributes.bytes(NDA_DST));
    const address = macText(attributes.bytes(NDA_LLADDR));
    return ip ? { ip, mac: address, interface: device, state } : undefined;
  });
}

/** IPv4 only, and without states. The columns are address, type, flags, MAC, mask and device. */
function fromArpTable(sources: Sources): Neighbor[] {
  const rows = sources.read("/proc/net/arp").split("\n");
  return rows.flatMap((row) => {
    const columns = row.trim().split(/\s+/);
    const ip = ipAddress("ipv4", columns[0]);
    const device = tidyText(columns[5]);
    // An unanswered entry shows zeros, or the address that it once had.
    const address = columns[2] === "0x0" ? undefined : mac(columns[3]);
    return ip && device ? { ip, mac: address, interface: device } : [];
  });
}
