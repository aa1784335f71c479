import { legalName } from "../../plan/natural-name.ts";
import { BRIDGE_OPTIONS, INTERFACE, KINDS, RESOLVER } from "../tables/interfaces.ts";
import { addressings } from "./addresses.ts";
import { bridgeVlans, isTagged, takeDevice, takeLinkOptions } from "./devices.ts";
import {
  children,
  type Fields,
  fieldsOf,
  type Item,
  move,
  refuse,
  take,
  textOf,
  textsOf,
  toOptions,
} from "./fields.ts";
import { type Output, overlay, replace } from "./output.ts";
import { checkedName, type Section, section } from "./section.ts";

const BRIDGE_ONLY = ["type", "bridge_members", ...BRIDGE_OPTIONS];
const DEVICE_ONLY = ["ifname", "vlan_filtering", "macaddr", ...BRIDGE_ONLY];

interface Network {
  readonly document: Item;
  readonly output: Output;
  readonly dsa: boolean;
  readonly sections: Map<string, Section>;
  /** The devices that VLAN filtering has made so far, and the placeholders on them. */
  readonly vlanDevices: Set<unknown>;
  readonly placeholders: Set<Section | undefined>;
}

function stemOf({ value: { network, name }, path }: Item): string {
  return checkedName(legalName(textOf(network || name)), `${path}/name`);
}

/** The name of the interface's first section, by which other packages refer to it. */
export function networkName(item: Item): string {
  const { type, network, vid } = item.value;
  const stem = stemOf(item);
  return isTagged(type) && !network ? legalName(`vlan_${stem}_${textOf(vid)}`) : stem;
}

/** Also returns the sections, from which Wi-Fi learns its bridges. */
export function renderInterfaces(document: Item, output: Output, dsa: boolean): Section[] {
  const network: Network = {
    document,
    output,
    dsa,
    sections: new Map(),
    vlanDevices: new Set(),
    placeholders: new Set(),
  };
  for (const item of children(document, "interfaces")) renderInterface(item, network);
  const sections = [...network.sections.values()];
  output.add("network", sections);
  return sections;
}

function renderInterface(item: Item, network: Network): void {
  const { output, sections } = network;
  const name = networkName(item);
  const shared = sharedOptions(item);
  const variants = addressings(item, shared);
  const hasDevice = splitDevice(item, name, shared, network);
  variants.forEach((addressing, index) => {
    const fields = variants.length > 1 ? new Map(shared) : shared;
    if (hasDevice) move(DEVICE_ONLY, fields);
    else if (item.value.type === "bridge") describeOldBridge(fields, index);
    else fields.delete("type");
    if (item.value.type === "bridge" && index > 0) fields.delete("gateway");
    addAddressing(fields, addressing, network.document);
    const own = index === 0 ? name : `${stemOf(item)}_${index + 1}`;
    const fillsPlaceholder = network.placeholders.has(sections.get(own));
    output.put(sections, section(item, "interface", own, fields), overlay, fillsPlaceholder);
  });
}

function sharedOptions({ value }: Item): Fields {
  const { type, name, vid } = value;
  const kind = KINDS.get(type);
  const fields = fieldsOf(value, "network", "wireless", "addresses");
  // A Wi-Fi interface takes its MAC address from the wireless package.
  if (type === "wireless") fields.delete("mac");
  toOptions(toOptions(fields, INTERFACE), kind?.table);
  if (kind?.proto) fields.set("proto", kind.proto);
  if (type === "wireguard") fields.delete("ifname");
  if (isTagged(type)) fields.set("name", `${textOf(name)}.${textOf(vid)}`);
  return fields;
}

/** Gives the device its own sections where DSA wants that, and says whether it did. */
function splitDevice(item: Item, name: string, fields: Fields, network: Network): boolean {
  const { output, sections, vlanDevices } = network;
  const isBridgeVlan = vlanDevices.has(fields.get("ifname"));
  if (isBridgeVlan) {
    takeLinkOptions(fields);
    fields.set("device", take(fields, "ifname"));
  }
  const isDevice = KINDS.get(item.value.type)?.isDevice && fields.get("proto") !== "ppp";
  if (!network.dsa || !isDevice || isBridgeVlan) {
    if (children(item, "vlan_filtering").length === 0) return false;
    refuse(`${item.path}/vlan_filtering`, "needs a bridge in DSA syntax; before DSA, use switch");
  }
  const device = takeDevice(item, name, fields);
  if (device) output.put(sections, device, replace);
  const vlans = bridgeVlans(item, name, textOf(fields.get("device")));
  for (const { membership } of vlans) output.put(sections, membership, replace);
  for (const { placeholder, device } of vlans) {
    output.put(sections, placeholder, replace);
    network.placeholders.add(placeholder);
    vlanDevices.add(device);
  }
  return true;
}

/** The first section makes the bridge; the others use it under the name that netifd gives it. */
function describeOldBridge(fields: Fields, index: number): void {
  if (index > 0) {
    const ifname = textOf(fields.get("ifname"));
    if (!ifname.includes("br-")) fields.set("ifname", `br-${ifname}`);
    move(BRIDGE_ONLY, fields);
    return;
  }
  const members = textsOf(take(fields, "bridge_members")).join(" ");
  if (members) fields.set("ifname", members);
  else fields.set("bridge_empty", true).delete("ifname");
}

/** The interface's own `proto`, `dns` and `dns_search` win over what the addresses imply. */
function addAddressing(fields: Fields, addressing: Fields, document: Item): void {
  const proto = textOf(take(addressing, "proto"));
  if (!fields.has("proto")) fields.set("proto", proto);
  for (const [key, option, exempt] of RESOLVER) {
    if (fields.has(option)) continue;
    const isExempt = (exempt as readonly string[]).includes(proto);
    fields.set(option, isExempt ? "" : textsOf(document.value[key]).join(" "));
  }
  for (const [key, value] of addressing) fields.set(key, value);
}
