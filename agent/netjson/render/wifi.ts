import { legalName } from "../../plan/natural-name.ts";
import { words } from "../tables/table.ts";
import { ROAMING_OPTIONS, WIFI } from "../tables/wifi.ts";
import { encryptionOptions } from "./encryption.ts";
import {
  child,
  children,
  fieldsOf,
  type Item,
  move,
  textOf,
  textsOf,
  toOptions,
} from "./fields.ts";
import { networkName } from "./interfaces.ts";
import type { Output } from "./output.ts";
import { givenName, type Section, section } from "./section.ts";

/** For each port, the networks of the bridges that hold it. */
export type Bridges = ReadonlyMap<string, ReadonlySet<string>>;

export function bridgesOf(sections: readonly Omit<Section, "path">[]): Bridges {
  const bridges = new Map<string, Set<string>>();
  for (const { type, name, options } of sections) {
    if (options.get("type") !== "bridge") continue;
    const isDevice = type === "device";
    const network = isDevice ? name.replace(/^device_/, "") : name;
    const ports = options.get(isDevice ? "ports" : "ifname") ?? [];
    for (const port of typeof ports === "string" ? words(ports) : ports) {
      bridges.set(port, (bridges.get(port) ?? new Set<string>()).add(network));
    }
  }
  return bridges;
}

export function wifiName(ifname: string): string {
  return `wifi_${legalName(ifname)}`;
}

export function renderWifi(document: Item, output: Output, bridges: Bridges): void {
  const sections = children(document, "interfaces").flatMap((item) => {
    const wifi = child(item, "wireless");
    return wifi ? wifiSection(item, wifi, bridges) : [];
  });
  output.add("wireless", sections);
}

function wifiSection(item: Item, wifi: Item, bridges: Bridges): Section {
  const { name, mac, disabled } = item.value;
  const fields = toOptions(fieldsOf(wifi.value, "id"), WIFI).set("ifname", name);
  fields.set("disabled", wifi.value.disabled || (disabled ?? wifi.value.disabled));
  if (mac !== undefined) fields.set("macaddr", mac);
  const encryption = child(wifi, "encryption");
  if (encryption) {
    const options = encryptionOptions(encryption.value, fields.get("mode") === "ap");
    for (const [key, value] of options) fields.set(key, value);
  }
  if (fields.get("ieee80211r") === false) move(ROAMING_OPTIONS, fields);
  fields.set("network", networksOf(item, wifi, bridges).map(legalName).join(" "));
  return section(wifi, "wifi-iface", givenName(wifi, "id") ?? wifiName(textOf(name)), fields);
}

/** Those that it names; else its bridges; else its own, if it has addresses. */
function networksOf(item: Item, wifi: Item, bridges: Bridges): string[] {
  const named = textsOf(wifi.value.network);
  if (named.length > 0) return named;
  const bridged = bridges.get(textOf(item.value.name));
  if (bridged) return [...bridged];
  return children(item, "addresses").length > 0 ? [networkName(item)] : [];
}
