// The two one-time exceptions to leaving unmanaged settings alone. Both follow openwisp-config,
// because templates in the field refer to the names that it gives.

import type { UciPackage, UciSection } from "../../ubus-bindings/uci/model.ts";
import type { Ledger } from "./ledger.ts";
import { NameCounter } from "./name-counter.ts";
import { legalName, naturalName } from "./natural-name.ts";
import { Unmanaged } from "./unmanaged.ts";

export interface Tidied {
  /** Only the packages that changed, by name. */
  readonly packages: ReadonlyMap<string, UciPackage>;
  readonly notes: string[];
}

/** Names anonymous sections and removes the stock open Wi-Fi. `packages` come sorted by name. */
export function tidy(
  packages: readonly UciPackage[],
  ledger: Ledger,
  unmanaged: readonly string[],
): Tidied {
  const changed = new Map<string, UciPackage>();
  const network = packages.find(({ name }) => name === "network");
  // Numbers run on from one package to the next.
  const everywhere = new Set<string>();
  const counter = new NameCounter((name) => everywhere.has(name));
  let named = 0;
  let removed = 0;
  for (const { name, sections } of packages) {
    const entries = ledger.packages.find((entry) => entry.name === name)?.sections ?? [];
    const owned = new Set(entries.map((entry) => entry.name));
    const reserved = new Unmanaged(unmanaged, name);
    const withNames = nameSections({ name, sections }, { owned, everywhere, counter, network });
    const kept = withNames.filter(
      (section) =>
        !(name === "wireless" && isStockWifi(section)) ||
        owned.has(section.name) ||
        reserved.covers(section.name, section.type),
    );
    const anonymous = sections.filter((section) => section.anonymous).length;
    named += anonymous;
    removed += sections.length - kept.length;
    if (anonymous > 0 || kept.length < sections.length) changed.set(name, { name, sections: kept });
  }
  const notes: string[] = [];
  if (named > 0) notes.push(`named ${named} anonymous section${named > 1 ? "s" : ""}`);
  if (removed > 0) notes.push(`removed ${removed} stock Wi-Fi network${removed > 1 ? "s" : ""}`);
  return { packages: changed, notes };
}

interface Naming {
  /** Names in this package's ledger entry, whose sections may be absent for now. */
  readonly owned: ReadonlySet<string>;
  readonly everywhere: Set<string>;
  readonly counter: NameCounter;
  readonly network: UciPackage | undefined;
}

function nameSections(uci: UciPackage, naming: Naming): UciSection[] {
  const { everywhere, counter } = naming;
  const here = new Set(naming.owned);
  for (const section of uci.sections) if (!section.anonymous) here.add(section.name);
  for (const name of here) everywhere.add(name);
  return uci.sections.map((section) => {
    if (!section.anonymous) return section;
    // Only this package can take a natural name: mwan3's `globals` must not displace network's.
    let name = naturalName(uci.name, section) ?? wifiName(uci.name, section, naming.network);
    if (name === undefined) name = counter.next(stemOf(uci.name, section.type));
    else if (here.has(name)) name = counter.next(`${name}_`);
    here.add(name);
    everywhere.add(name);
    return { ...section, name, anonymous: false };
  });
}

function stemOf(packageName: string, type: string): string {
  return packageName === "network" && type === "route6" ? "route" : legalName(type);
}

/** A Wi-Fi interface without an `ifname` borrows that of its network. */
function wifiName(
  packageName: string,
  { type, options }: UciSection,
  network: UciPackage | undefined,
): string | undefined {
  if (packageName !== "wireless" || type !== "wifi-iface") return undefined;
  const owner = network?.sections.find(({ name }) => name === options.get("network"));
  const ifname = owner?.options.get("ifname");
  return typeof ifname === "string" ? legalName(`wifi_${ifname}`) : undefined;
}

function isStockWifi({ type, options }: UciSection): boolean {
  const is = (name: string, ...values: unknown[]): boolean => values.includes(options.get(name));
  return (
    type === "wifi-iface" &&
    is("mode", "ap") &&
    is("network", "lan") &&
    is("encryption", "none", "owe") &&
    is("ssid", "OpenWrt", "LEDE")
  );
}
