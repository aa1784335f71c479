import { legalName } from "../../plan/natural-name.ts";
import { type Fields, fieldsOf, take, textOf, textsOf } from "../render/fields.ts";
import { wifiName } from "../render/wifi.ts";
import { FLAG, words } from "../tables/table.ts";
import { WIFI } from "../tables/wifi.ts";
import { type Draft, keepName, NATURAL, objectOf, toFields } from "./draft.ts";
import { takeEncryption } from "./encryption.ts";
import { groupBy } from "./group.ts";
import { type Interface, LONGEST_NAME } from "./interfaces.ts";

function networkOf({ fields }: Interface): string {
  return legalName(textOf(fields.get("network") ?? fields.get("name")));
}

/** Adds each `wifi-iface` to the interface that holds its addresses, or else as one of its own. */
export function addWifi(draft: Draft, interfaces: Interface[]): void {
  const ports = interfaces.flatMap((item) =>
    textsOf(item.fields.get("bridge_members")).map((port) => ({ port, network: networkOf(item) })),
  );
  const bridges = groupBy(ports, ({ port }) => port);
  const addressed = new Map(
    interfaces
      .filter(({ fields }) => fields.get("type") === "ethernet" && fields.has("addresses"))
      .map((item) => [textOf(item.fields.get("name")), item]),
  );
  for (const entry of draft.open("wireless", "wifi-iface")) {
    const fields = toFields(entry.options, WIFI);
    // NetJSON needs a name. Where the router has none, the option is cleared again later.
    const unnamed = entry.name.replace("wifi_", "").slice(-LONGEST_NAME);
    const name = textOf(take(fields, "ifname") ?? unnamed);
    const host = entry.form === NATURAL ? take(addressed, name) : undefined;
    const item = host ?? { fields: fieldsOf({ name }), entries: [] };
    const implied = bridges.get(name)?.map(({ network }) => network) ?? [host && networkOf(host)];
    const network = take(fields, "network");
    if (network && network !== implied.join(" ")) fields.set("network", words(String(network)));
    describe(item.fields, keepName(fields, "id", entry, wifiName(name)));
    item.entries.unshift(entry);
    if (!host) interfaces.push(item);
  }
}

function describe(outer: Fields, wifi: Fields): void {
  const disabled = take(wifi, "disabled");
  if (disabled) outer.set("disabled", FLAG.read(textOf(disabled)));
  if (wifi.has("macaddr")) outer.set("mac", take(wifi, "macaddr"));
  wifi.set("encryption", takeEncryption(wifi));
  outer.set("type", "wireless").set("wireless", objectOf(wifi));
}
