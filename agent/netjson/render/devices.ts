/** The sections that DSA keeps apart from an interface: its `device`, and a bridge's VLANs. */
import { BRIDGE_OPTIONS, LINK_OPTIONS, TAG_OPTIONS } from "../tables/interfaces.ts";
import { children, type Fields, fieldsOf, type Item, move, refuse, textOf } from "./fields.ts";
import { checkedName, type Section, section } from "./section.ts";

export function isTagged(type: unknown): boolean {
  return type === "8021q" || type === "8021ad";
}

/** Firmware before DSA put the prefix on every bridge by itself, and documents rely on it. */
export function bridgeName(name: string): string {
  return name.startsWith("br-") ? name : `br-${name}`;
}

export function takeLinkOptions(fields: Fields): Fields {
  const link: Fields = new Map();
  move(LINK_OPTIONS, fields, link);
  if (fields.get("macaddr")) move(["macaddr"], fields, link);
  return link;
}

/** Moves the device's options out of `fields`, which then name it. A plain port needs no section. */
export function takeDevice(item: Item, name: string, fields: Fields): Section | undefined {
  const { type } = item.value;
  const device = takeLinkOptions(fields);
  const ifname = textOf(fields.get("ifname"));
  if (isTagged(type)) {
    move(TAG_OPTIONS, fields, device.set("type", type));
    fields.set("device", device.get("name"));
    return section(item, "device", `device_${name.replace(/^vlan_/, "")}`, device);
  }
  if (type === "bridge") {
    const ports = fields.get("bridge_members");
    move(BRIDGE_OPTIONS, fields, device);
    device.set("type", type).set("name", bridgeName(ifname));
    if (children(item, "vlan_filtering").length > 0) device.set("vlan_filtering", true);
    if (String(ports ?? "") === "") device.set("bridge_empty", true);
    else device.set("ports", ports);
    fields.set("device", bridgeName(ifname));
  } else {
    if (!fields.get("device")) fields.set("device", ifname);
    if (device.size === 0) return undefined;
    device.set("name", ifname);
  }
  return section(item, "device", `device_${name}`, device);
}

export interface BridgeVlan {
  readonly membership: Section;
  /** An interface without addresses, which a later one of the document may fill in. */
  readonly placeholder: Section;
  /** Such as `br-lan.10`. */
  readonly device: string;
}

export function bridgeVlans(item: Item, name: string, bridge: string): BridgeVlan[] {
  return children(item, "vlan_filtering").map((entry) => {
    const vlan = entry.value.vlan ?? refuse(entry.path, 'needs "vlan", the number of the VLAN');
    const own = checkedName(`${name}_${textOf(vlan)}`, `${entry.path}/vlan`);
    const device = `${bridge}.${textOf(vlan)}`;
    const ports = children(entry, "ports").map(
      ({ value: { ifname, tagging, primary_vid } }) =>
        `${textOf(ifname)}${tagging ? `:${textOf(tagging)}` : ""}${primary_vid ? "*" : ""}`,
    );
    const members = fieldsOf({ device: bridge, vlan, ports });
    return {
      membership: section(entry, "bridge-vlan", `vlan_${own}`, members),
      placeholder: section(entry, "interface", own, fieldsOf({ device, proto: "none" })),
      device,
    };
  });
}
