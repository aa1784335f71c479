import { legalName } from "../../plan/natural-name.ts";
import { isTagged } from "../render/devices.ts";
import { type Fields, take, textOf } from "../render/fields.ts";
import { INTERFACE, KINDS, LINK_OPTIONS } from "../tables/interfaces.ts";
import { words } from "../tables/table.ts";
import { liftAddresses, tunnelAddresses } from "./addresses.ts";
import { type Device, findDevices } from "./devices.ts";
import { type Draft, type Entry, NATURAL, toFields } from "./draft.ts";

const ADDRESSED = /^(?:static|dhcp|dhcpv6|none|)$/;
const DIALLED = /^(?:3g|6in4|aiccu|l2tp|ncm|ppp|pppo[ae]|pptp|qmi|wwan)$/;

/** For an interface or a network. */
export const LONGEST_NAME = 15;

/** An item of `interfaces`, and the sections that it stands for. */
export interface Interface {
  readonly fields: Fields;
  readonly entries: Entry[];
}

export function readInterfaces(draft: Draft): Interface[] {
  const entries = draft.open("network", "interface");
  const devices = draft.dsa ? findDevices(draft, entries) : new Map<Entry, Device>();
  const ofVlans = new Set([...devices.values()].flatMap((device) => device.vlanInterfaces));
  const read = (entry: Entry, device?: Device): Interface => ({
    fields: interfaceFields(entry, draft.dsa, device),
    entries: [...(device?.entries ?? []), entry],
  });
  return entries.flatMap((entry) => {
    if (ofVlans.has(entry)) return [];
    const device = devices.get(entry);
    const own = read(entry, device);
    const items = [own];
    for (const vlan of device?.vlanInterfaces ?? []) {
      if (vlan.options.size === 2 && vlan.options.get("proto") === "none") own.entries.push(vlan);
      else items.push(read(vlan));
    }
    return items;
  });
}

function interfaceFields(entry: Entry, dsa: boolean, device: Device | undefined): Fields {
  const { options } = entry;
  const proto = textOf(options.get("proto"));
  let type = typeOf(entry, proto, dsa);
  const fields = toFields(options, INTERFACE, KINDS.get(type)?.table);
  if (dsa && type === "ethernet") fields.set("name", take(fields, "device"));
  if (type === "bridge") {
    fields.set("bridge_members", words(textOf(fields.get("name")))).delete("bridge_empty");
    fields.set("name", `br-${entry.name.replace("br_", "")}`);
  }
  if (!fields.get("name")) fields.set("name", entry.name);
  if (type === "ethernet" && /^(?:lo0?|loopback)$/.test(textOf(fields.get("name")))) {
    type = "loopback";
  }
  fields.set("type", type);
  for (const [key, value] of device?.fields ?? []) fields.set(key, value);
  if (needsNetwork(fields, entry.name)) fields.set("network", entry.name);
  if (KINDS.get(type)?.proto) fields.delete("proto");
  if (type === "wireguard") tunnelAddresses(fields);
  else if (entry.form === NATURAL && ADDRESSED.test(proto)) liftAddresses(fields);
  return fields;
}

/** A VLAN always states its network, but for a name so long that only the default can give it. */
function needsNetwork(fields: Fields, network: string): boolean {
  if (isTagged(fields.get("type"))) return network.length <= LONGEST_NAME;
  return legalName(textOf(fields.get("name"))) !== network;
}

function typeOf({ options }: Entry, proto: string, dsa: boolean): string {
  for (const [type, kind] of KINDS) if (kind.proto === proto) return String(type);
  if (!dsa && options.get("type") === "bridge") return "bridge";
  // In DSA an ethernet interface would have these moved to a device section; "other" keeps them.
  const keepsLink = dsa && [...LINK_OPTIONS, "macaddr"].some((key) => options.has(key));
  const isPort = dsa && options.has("device") && !options.has("ifname") && proto !== "ppp";
  if ((isPort || ADDRESSED.test(proto)) && !keepsLink) return "ethernet";
  const hasLogin = options.has("username") && options.has("password");
  return DIALLED.test(proto) && hasLogin ? "dialup" : "other";
}
