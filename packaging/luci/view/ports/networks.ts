/** Follows each network down through bridges, VLANs and switches to the sockets that carry it. */
import type { Wiring } from "./wiring.ts";

export interface Carried {
  readonly network: string;
  /** Its VLAN, where its frames are tagged on the wire. */
  readonly tag?: number;
}

/** A socket is a device's name, or `switch0:3` for a switch's port. */
type Exit = readonly [socket: string, tag: number | undefined];

/** Settings can describe a loop; no real stack of devices is this deep. */
const DEEPEST = 6;

export function switchSocket(name: string, port: number): string {
  return `${name}:${port}`;
}

export function networksBySocket(wiring: Wiring): Map<string, Carried[]> {
  const found = new Map<string, Carried[]>();
  for (const { interface: network, device } of wiring.interfaces) {
    for (const [socket, tag] of device ? exits(wiring, device, undefined, 0) : []) {
      found.set(socket, [...(found.get(socket) ?? []), { network, tag }]);
    }
  }
  return found;
}

/** Where frames that enter the device with this tag leave the router. */
function exits(wiring: Wiring, name: string, tag: number | undefined, depth: number): Exit[] {
  if (depth > DEEPEST) return [];
  const down = (lower: string, id: number | undefined): Exit[] =>
    exits(wiring, lower, id, depth + 1);
  const device = wiring.devices.get(name) ?? {};
  const { "bridge-members": members, "bridge-vlans": vlans = [] } = device;
  if (vlans.length > 0) {
    return (vlans.find(({ id }) => id === tag)?.ports ?? []).flatMap((port) => {
      const [member = "", flags = ""] = port.trim().split(":");
      return down(member, flags.includes("t") ? tag : undefined);
    });
  }
  if (members) return members.flatMap((member) => down(member, tag));
  if (device.parent) return down(device.parent, device.vid ?? tag);
  const [, parent, id] = /^(.+)\.(\d+)$/.exec(name) ?? [];
  return parent ? down(parent, Number(id)) : [[name, tag], ...throughSwitch(wiring, name, tag)];
}

function throughSwitch(
  { board, switchVlans }: Wiring,
  device: string,
  tag: number | undefined,
): Exit[] {
  return (switchVlans ?? []).flatMap(({ device: name = "", vlan, vid, ports }) => {
    const id = Number(vid ?? vlan);
    const words =
      [ports]
        .flat()
        .join(" ")
        .match(/\d+\S*/g) ?? [];
    const tags = new Map(
      words.map((word) => [Number.parseInt(word, 10), word.includes("t") ? id : undefined]),
    );
    const enters = board.switch?.[name]?.ports?.some(
      (port) => port.device === device && tags.has(port.num) && tags.get(port.num) === tag,
    );
    return enters ? [...tags].map(([port, out]): Exit => [switchSocket(name, port), out]) : [];
  });
}
