import fc from "fast-check";
import { expect, it } from "vitest";
import type { UciPackage, UciValue } from "../../../../ubus-bindings/uci/model.ts";
import { parseUci, parseUciExport } from "../../../../ubus-bindings/uci/parse.ts";
import { writeUci } from "../../../../ubus-bindings/uci/write.ts";
import { describeShared, sharedRows } from "../../../lab/shared-data.ts";
import { roundTrip } from "./round-trip.ts";

const both = (names: string) =>
  names.split(" ").flatMap((name) => [`interfaces_dsa/${name}`, `interfaces_legacy/${name}`]);
const dsa = (names: string) => names.split(" ").map((name) => `interfaces_dsa/${name}`);

/** libuci refuses these texts, so no router holds them. */
const NOT_UCI = [
  ...dsa("parse_vlan_filtering_bridge_interface_absent"),
  ...dsa("parse_vlan_filtering_bridge_interface_unordered"),
  "parser/parse_empty_option",
];

/** Rows where netjsonconfig's document renders to another configuration than it was read from. */
const LOSSY = {
  "it drops a device section that has only a name": dsa(
    "parse_dhcp parse_dhcpv6 parse_interface_disabled parse_interface_list parse_loopback parse_missing_ipv6_mask_list parse_multiple_dhcp parse_multiple_ip_and_dhcp",
  ),
  "it drops a value that it cannot read": [
    ...dsa("parse_igmp_bridge#2 parse_spanning_tree_bridge#2"),
    ...both("parse_incorrect_ipaddr parse_incorrect_ipaddr_netmask parse_ipv4_list"),
    "wireless/parse_access_point_80211r#2",
    "wireless_legacy/parse_access_point_80211r#2",
  ],
  "it respells addresses or DNS lists": both(
    "parse_dns_list parse_forgotten_ipv4_mask parse_ipv4_cidr parse_missing_ipv4_mask_list",
  ),
  "it renames the bridge": dsa("parse_bridge_21"),
  "it turns device into ifname": dsa("parse_interface_custom_attrs"),
  "it turns proto static into none": both("parse_network_attribute"),
  "it detaches Wi-Fi from its network": ["wireless/parse_interface_disabled_partial"],
  "it gains options or sections": [
    ...both("parse_mising_proto parse_missing_ipv4_mask"),
    "network/parse_routes_nogw#2",
    "openvpn/parse_disabled_default",
    "parser/parse_empty_config",
    "system/parse_system_timezone",
    "wireless/parse_wifi_interface_without_ifname",
    "zerotier/zt_parse_new",
    "zerotier/zt_parse_old",
  ],
};

/** These have an empty option, which to libuci is no option. */
const EMPTY_OPTION = ["parse_double_quotes", "parse_no_quotes", "parse_text"].map(
  (name) => `parser/${name}`,
);

describeShared("export, against netjsonconfig", "data/netjson/parse.jsonl", () => {
  const rows = sharedRows<{ name: string; uci: string; config: Record<string, object> }>(
    "data/netjson/parse.jsonl",
  );
  const sound = rows.filter(({ name }) => !NOT_UCI.includes(name));
  const lossy = Object.values(LOSSY).flat();

  it.each(sound.filter(({ name }) => !lossy.includes(name)))("agrees on $name", (row) => {
    const general = EMPTY_OPTION.includes(row.name) && { ...row.config.general, empty: undefined };
    expect(roundTrip(parseUciExport(row.uci))).toEqual({
      ...row.config,
      ...(general && { general }),
    });
  });

  it.each(sound.filter(({ name }) => lossy.includes(name)))("loses nothing of $name", (row) => {
    expect(roundTrip(parseUciExport(row.uci))).not.toEqual(row.config);
  });

  it.each(rows.filter(({ name }) => NOT_UCI.includes(name)))("never meets $name", ({ uci }) => {
    expect(() => parseUciExport(uci)).toThrow("Parse error");
  });

  it("gives back any mixture of these sections, however they are edited", () => {
    const pool = sound.flatMap(({ uci }) =>
      parseUciExport(uci).flatMap(({ name, sections }) => sections.map((one) => ({ name, one }))),
    );
    const keys = [...new Set(pool.flatMap(({ one }) => [...one.options.keys()]))];
    const key = fc.oneof(
      fc.constantFrom(...keys),
      fc.constantFrom(..."id name type network addresses config_value __proto__".split(" ")),
    );
    const text = fc.constantFrom(
      ..."1|0|007|on|bridge|lan|a b|it's|{{ x }}|\udcff|a\nb".split("|"),
    );
    const value = fc.oneof(
      text,
      fc.array(fc.oneof(text, fc.constant("")), { minLength: 1, maxLength: 2 }),
    );
    const edit = fc.record({
      from: fc.constantFrom(...pool),
      anonymous: fc.boolean(),
      drop: fc.nat(20),
      set: fc.array(fc.tuple<[string, UciValue]>(key, value), { maxLength: 1 }),
    });
    const edits = fc.uniqueArray(edit, { maxLength: 7, selector: ({ from }) => from.one.name });
    const property = fc.property(edits, (chosen) => {
      const packages = new Map<string, UciPackage>();
      for (const { from, anonymous, drop, set } of chosen) {
        const uci = packages.get(from.name) ?? { name: from.name, sections: [] };
        const options = new Map([...[...from.one.options].toSpliced(drop, 1), ...set]);
        uci.sections.push({ ...from.one, anonymous: anonymous || from.one.anonymous, options });
        packages.set(uci.name, uci);
      }
      roundTrip([...packages.values()].map((uci) => parseUci(uci.name, writeUci(uci))));
    });
    fc.assert(property, { seed: 6, numRuns: 250 });
  });
});

describeShared("export of real files", "data/uci/real-configs.jsonl", () => {
  const rows = sharedRows<{ name: string; package: string; input: string }>(
    "data/uci/real-configs.jsonl",
  );

  it("gives each back, alone and as one router", () => {
    const packages = rows.map((row) => parseUci(row.package, row.input));
    for (const uci of packages) roundTrip([uci]);
    expect(Object.keys(roundTrip(packages))).toContain("firewall");
  });
});

describeShared("export of what a controller renders", "data/netjson/render.jsonl", () => {
  it("needs no custom package for the network, Wi-Fi or system", () => {
    const rows = sharedRows<{ name: string; uci?: Record<string, string> }>(
      "data/netjson/render.jsonl",
    ).filter(({ name }) => !/ifname_pattern|auto_client|variables/.test(name));
    for (const { name, uci = {} } of rows) {
      const config = roundTrip(Object.entries(uci).map(([key, text]) => parseUci(key, text)));
      const custom = Object.keys(config).filter((key) =>
        /^(network|wireless|system|files)$/.test(key),
      );
      expect(custom, name).toEqual([]);
    }
  });
});
