import { NETMASKS } from "../prefix.ts";
import { FAMILIES } from "../tables/interfaces.ts";
import { children, type Fields, fieldsOf, type Item, refuse, textOf } from "./fields.ts";

/**
 * The options of each `interface` section that the addresses need: one for all static addresses,
 * then one for each DHCP client. Gateways go into `shared`, the options common to all of them.
 */
export function addressings(item: Item, shared: Fields): Fields[] {
  const addresses = children(item, "addresses");
  const { type } = item.value;
  if (type === "wireguard") return [fieldsOf({ proto: type, addresses: addresses.map(prefixOf) })];
  if (addresses.length === 0) return type === "wireless" ? [] : [fieldsOf({ proto: "none" })];
  const fixed: Fields = new Map();
  const clients: Fields[] = [];
  const byFamily = { ipaddr: [] as Item[], ip6addr: [] as Item[] };
  for (const address of addresses) {
    const { proto, family, gateway } = address.value;
    const names = FAMILIES[family === "ipv4" ? family : "ipv6"];
    const extras = fieldsOf(address.value, "address", "mask", "family", "gateway");
    if (proto === "dhcp") {
      clients.push(extras.set("proto", names.dhcp));
      continue;
    }
    if (gateway !== undefined) shared.set(names.gateway, gateway);
    byFamily[names.address].push(address);
    for (const [key, value] of extras) fixed.set(key, value);
  }
  if (clients.length === addresses.length) return clients;
  setAddresses(fixed, "ipaddr", byFamily.ipaddr);
  setAddresses(fixed, "ip6addr", byFamily.ip6addr);
  return [fixed, ...clients];
}

function prefixOf({ value: { address, mask } }: Item): string {
  return mask === undefined ? textOf(address) : `${textOf(address)}/${textOf(mask)}`;
}

/** A lone address is an option, not a list, and if IPv4 it has a netmask. */
function setAddresses(fields: Fields, option: string, addresses: readonly Item[]): void {
  const [first] = addresses;
  if (first === undefined) return;
  if (addresses.length > 1) fields.set(option, addresses.map(prefixOf));
  else if (option === "ip6addr") fields.set(option, prefixOf(first));
  else fields.set(option, first.value.address).set("netmask", netmaskOf(first));
}

function netmaskOf({ value: { mask }, path }: Item): string {
  return NETMASKS[Number(mask)] ?? refuse(`${path}/mask`, `${textOf(mask)} is more than 32`);
}
