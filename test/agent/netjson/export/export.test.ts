import { expect, it } from "vitest";
import { exportNetJson } from "../../../../agent/netjson/export/export.ts";
import { exportTemplate } from "../../../../agent/netjson/export/template.ts";
import { renderTarget } from "../../../../agent/netjson/render/render.ts";
import { parseUciExport } from "../../../../ubus-bindings/uci/parse.ts";
import { roundTrip } from "./round-trip.ts";

/** UCI text with `|` between its lines. */
const uci = (text: string) => parseUciExport(`${text.replaceAll("|", "\n")}\n`);

const FRESH_ROUTER = uci(`package network
config interface loopback|option device lo|option proto static|option ipaddr 127.0.0.1|option netmask 255.0.0.0
config globals globals|option ula_prefix fd00::/48
config device|option name br-lan|option type bridge|list ports lan1
config interface lan|option device br-lan|option proto static|list ipaddr 192.168.1.1/24
config interface wan|option device wan|option proto pppoe|option username u|option password p
package wireless
config wifi-device radio0|option type mac80211|option band 5g|option channel 36|option htmode EHT80
config wifi-iface default_radio0|option device radio0|option network lan|option mode ap|option ssid OpenWrt`);

it("describes a fresh router with NetJSON's own keys, and clears the ifname that it lacks", () => {
  expect(roundTrip(FRESH_ROUTER)).toMatchObject({
    general: { ula_prefix: "fd00::/48" },
    interfaces: [
      { name: "lo", type: "loopback", addresses: [{ address: "127.0.0.1", mask: 8 }] },
      { name: "br-lan", type: "bridge", bridge_members: ["lan1"], ipaddr: ["192.168.1.1/24"] },
      { name: "wan", proto: "pppoe" },
      { type: "wireless", wireless: { id: "default_radio0", network: ["lan"] } },
    ],
    radios: [{ name: "radio0", htmode: "EHT80" }],
    wireless: [{ config_name: "wifi-iface", config_value: "default_radio0", ifname: "" }],
  });
});

it("describes a VLAN whose default name is too long to state", () => {
  const config = { interfaces: [{ name: "br-guest", type: "8021q", vid: 1000 }] };
  const { packages } = renderTarget(config, { dsa: true });
  expect(roundTrip([...packages.values()].map((one) => one.uci))).toEqual(config);
});

it("keeps the order of rules when one of them needs the custom form", () => {
  const config = roundTrip(
    uci(
      `package network|config rule|option lookup 1|config rule|option action other|config rule|option lookup 3`,
    ),
  );
  expect(config).toEqual({
    ip_rules: [{ lookup: "1" }],
    network: [
      { config_name: "rule", action: "other" },
      { config_name: "rule", config_value: "rule_3", lookup: "3" },
    ],
  });
});

it.each([
  ["twin sections", "package network|config rule|option lookup 1|config rule|option lookup 1"],
  ["a name that an anonymous section would get", "package a|config x|config x x_1|option a 1"],
  ["lists of one item, or of empty ones", "package a|config x|list one a|list empty ''"],
  ["bytes that are not UTF-8", "package a|config x|option ssid 'caf\udce9'"],
  ["names such as __proto__", "package __proto__|config x|option __proto__ a"],
])("gives back %s without a file", (_, text) => {
  expect(roundTrip(uci(text)).files).toBeUndefined();
});

it.each([
  ["a variable", "a", "option text '{{{ name }}} it'\\''s'"],
  ["an option called config_name", "a", "option config_name y"],
  ["a key of NetJSON's for its name", "ntp", "option a 1"],
  ["the name belay", "belay", "option mode replace"],
])("writes a package with %s as a file, and only that one", (_, name, option) => {
  const config = roundTrip(uci(`package ${name}|config x|${option}|package b|config y`));
  expect(config).toMatchObject({
    files: [{ path: `/etc/config/${name}` }],
    b: [{ config_name: "y" }],
  });
});

it("refuses a package that no UCI file can spell", () => {
  expect(() => exportNetJson(uci("package a|config 'x#y'"))).toThrow("cannot write a and read it");
});

it.each([
  ["network|config interface lan|option ifname eth0", false],
  [
    "network|config interface lte|option proto qmi|option device /dev/x|config interface a|option type bridge",
    false,
  ],
  ["wireless|config wifi-device radio0|option hwmode 11g", false],
  ["network|config interface lan|option device eth0|config interface b|option ifname eth1", true],
  ["system|config system", true],
])("detects the syntax of %s", (text, dsa) => {
  expect(exportNetJson(uci(`package ${text}`)).dsa).toBe(dsa);
});

it("leaves the router's identity out of a template, and says so", () => {
  const text = "package openwisp|config controller http|option url u|option uuid 1|option key 2";
  expect(exportTemplate(uci(text))).toEqual({
    config: { openwisp: [{ config_name: "controller", config_value: "http", url: "u" }] },
    notes: ["this router's uuid and key are left out"],
  });
});

it.each([
  ["network|config interface lan|option ifname eth0|option proto none", "--no-dsa"],
  [`a|config x y|option key "it's"`, "a.y.key may not survive OpenWISP"],
  ["a|config x y|list ssid '\udce9'", "not UTF-8"],
])("has a note for %s", (text, note) => {
  expect(exportTemplate(uci(`package ${text}`)).notes).toEqual([expect.stringContaining(note)]);
});
