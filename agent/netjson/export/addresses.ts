import type { Json, JsonObject } from "../configuration.ts";
import { networkOf, type Prefix, parsePrefix } from "../prefix.ts";
import { type Fields, take, textOf, textsOf } from "../render/fields.ts";
import { FAMILIES, RESOLVER } from "../tables/interfaces.ts";
import { words } from "../tables/table.ts";
import type { Draft } from "./draft.ts";

function fixed({ address, length, family }: Prefix): JsonObject {
  return { proto: "static", family, address, mask: length };
}

function prefixesIn(value: Json | undefined, netmask?: Json): Prefix[] {
  const texts = typeof value === "string" ? [netmask ? `${value}/${netmask}` : value] : value;
  return textsOf(texts).flatMap((text) => parsePrefix(text) ?? []);
}

export function tunnelAddresses(fields: Fields): void {
  fields.set("addresses", prefixesIn(fields.get("addresses")).map(fixed));
}

/** Turns `proto` and the options of static addresses into `addresses`. */
export function liftAddresses(fields: Fields): void {
  const proto = take(fields, "proto");
  const addresses = Object.entries(FAMILIES).flatMap(([family, names]): JsonObject[] => {
    if (proto === names.dhcp) return [{ proto: "dhcp", family }];
    if (proto !== "static") return [];
    const netmask = family === "ipv4" ? take(fields, "netmask") : undefined;
    return prefixesIn(take(fields, names.address), netmask).map((prefix) => {
      const gateway = parsePrefix(`${fields.get(names.gateway)}/${prefix.length}`);
      const isNear = gateway && networkOf(gateway) === networkOf(prefix);
      return isNear ? { ...fixed(prefix), gateway: take(fields, names.gateway) } : fixed(prefix);
    });
  });
  if (addresses.length > 0) fields.set("addresses", addresses);
}

/** Moves DNS servers and domains to the top, where every interface that they reach has the same. */
export function liftResolver(draft: Draft, interfaces: readonly Fields[]): void {
  for (const [key, option, exempt] of RESOLVER) {
    const reached = interfaces.filter((fields) => {
      const [first] = (fields.get("addresses") ?? []) as JsonObject[];
      const proto = fields.get("type") === "wireguard" ? "" : textOf(first?.proto ?? "none");
      return !(exempt as readonly string[]).includes(proto);
    });
    const text = reached[0]?.get(option);
    const list = words(textOf(text));
    const isShared = list.join(" ") === text && reached.every((one) => one.get(option) === text);
    if (!isShared || !draft.claim({ [key]: list }, [])) continue;
    draft.config.set(key, list);
    for (const fields of reached) fields.delete(option);
  }
}
