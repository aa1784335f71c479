/** Folds DSA's `device` and `bridge-vlan` sections into the first interface that uses them. */

import type { JsonObject } from "../configuration.ts";
import { isTagged } from "../render/devices.ts";
import { type Fields, take, textOf, textsOf } from "../render/fields.ts";
import { INTERFACE, KINDS, LINK } from "../tables/interfaces.ts";
import { INTEGER } from "../tables/table.ts";
import { type Draft, type Entry, NATURAL, toFields } from "./draft.ts";
import { groupBy } from "./group.ts";

export interface Device {
  /** What the interface gains. */
  readonly fields: Fields;
  readonly entries: Entry[];
  /** The interfaces that rendering makes for a bridge's VLANs, just before the bridge's own. */
  readonly vlanInterfaces: Entry[];
}

export function findDevices(draft: Draft, interfaces: readonly Entry[]): Map<Entry, Device> {
  const natural = (type: string): Entry[] =>
    draft.open("network", type).filter(({ form }) => form === NATURAL);
  const unused = new Map(natural("device").map((entry) => [entry.options.get("name"), entry]));
  const vlans = groupBy(natural("bridge-vlan"), ({ options }) => options.get("device"));
  const found = new Map<Entry, Device>();
  interfaces.forEach((user, index) => {
    const name = user.options.get("device");
    const device = unused.get(name);
    // Rendering names the section after its interface, and makes none for a name alone.
    if (!device || device.options.size < 2) return;
    if (!device.anonymous && device.name !== `device_${user.name.replace(/^vlan_/, "")}`) return;
    const fields = deviceFields(device);
    const own = take(fields, "vlan_filtering") ? (vlans.get(textOf(name)) ?? []) : [];
    const vlanInterfaces = interfaces.slice(Math.max(0, index - own.length), index);
    const isInPlace = (vlan: Entry, at: number): boolean =>
      vlanInterfaces[at]?.name === `${user.name}_${vlan.options.get("vlan")}`;
    if (!own.every(isInPlace)) return;
    if (own.length > 0) fields.set("vlan_filtering", own.map(vlanOf));
    unused.delete(name);
    found.set(user, { fields, entries: [device, ...own], vlanInterfaces });
  });
  return found;
}

function deviceFields({ options }: Entry): Fields {
  const type = options.get("type");
  const fields = toFields(options, INTERFACE, LINK, KINDS.get(type)?.table);
  fields.set("name", options.get(isTagged(type) ? "ifname" : "name"));
  if (type !== "bridge") return fields;
  fields.delete("bridge_empty");
  return fields.set("bridge_members", take(fields, "ports") ?? []);
}

function vlanOf({ options }: Entry): JsonObject {
  const ports = textsOf(options.get("ports")).map((port) => {
    const [ifname, flags = "u"] = port.split(":");
    return { ifname, tagging: flags.charAt(0), primary_vid: flags.endsWith("*") };
  });
  return { vlan: INTEGER.read(textOf(options.get("vlan"))), ports };
}
