import fc from "fast-check";
import { expect, test } from "vitest";
import { checked } from "../../../agent/topology/read.ts";
import { type TopologyType, typeNamed } from "../../../agent/topology/types.ts";
import * as sample from "../../lab/topologies.ts";

const read = (type: string, text: string) => checked(typeNamed(type) as TopologyType, text);
const DUMP = sample.wireguardDump(1_797_868_800);
const SAMPLES = [
  ["olsr", sample.OLSR_JSONINFO],
  ["olsr", sample.OLSR_TXTINFO],
  ["batman-adv", sample.BATMAN],
  ["openvpn", sample.OPENVPN_1],
  ["openvpn", sample.OPENVPN_3],
  ["zerotier", sample.ZEROTIER],
  ["netjson", sample.NETJSON],
];

test.each([
  ["olsr", "OLSR OLSRd olsr1 jsoninfo olsrd-txtinfo netdiff.OlsrParser"],
  ["batman-adv", "batman batman_adv B.A.T.M.A.N. batman-advanced batadv-vis"],
  ["openvpn", "OpenVPN ovpn"],
  ["wireguard", "WireGuard wg"],
  ["zerotier", "ZeroTier zerotier-one netdiff.ZeroTierParser"],
  ["netjson", "NetJSON NetworkGraph olsrd_netjson"],
  ["command", "file cmd"],
])("%s is also spelled %s", (type, spellings) => {
  expect(typeNamed(type)).toBeDefined();
  for (const name of spellings.split(" ")) expect(typeNamed(name), name).toBe(typeNamed(type));
});

test.each(SAMPLES)("%s is recognised in a file, and refused when cut short", (type, text) => {
  expect(read("file", text)).toBe(read(type, text));
  for (let length = 0; length < text.trimEnd().length; length += 7) {
    expect(() => read(type, text.slice(0, length))).toThrow(/^the reading is (empty|not )/);
  }
});

test.each([
  ["olsr", '{"topology":[],"mid":[]}'],
  ["olsr", sample.OLSR_TXTINFO.replace(/^.*\t1\.000.*\n/gm, "")],
  ["batman-adv", '{"vis":[{"primary":"a","neighbors":[]}]}'],
  ["zerotier", "[]"],
  ["netjson", JSON.stringify({ ...JSON.parse(sample.NETJSON), nodes: [{ id: "a" }], links: [] })],
])("%s without links is refused", (type, text) => {
  expect(() => read(type, text)).toThrow("no links");
});

test.each([
  ["netjson", "null"],
  ["netjson", sample.NETJSON.replace("96", '"96"')],
  ["netjson", sample.NETJSON.replace('"metric"', '"other"')],
  ["netjson", sample.BATMAN],
  ["olsr", '{"topology":[null],"mid":[]}'],
  ["olsr", sample.OLSR_TXTINFO.replace("Cost\n", "Cost\nx\n")],
  ["batman-adv", sample.BATMAN.replace("1.250", "good")],
  ["zerotier", '[{"address":"a","role":"LEAF"}]'],
  ["openvpn", "OpenVPN STATISTICS\nUpdated,2026-12-21 16:00:00\nEND\n"],
  ["openvpn", sample.OPENVPN_1.replace(",3300,1900", "")],
])("malformed %s is refused (%#)", (type, text) => {
  expect(() => read(type, text)).toThrow(/^the reading is not /);
});

test("olsrd's costs are sent in 1024ths whichever way it gave them, without broken links", () => {
  const costs = (text: string) =>
    JSON.parse(read("olsr", text)).topology.map((link: { tcEdgeCost: number }) => link.tcEdgeCost);
  expect(costs(sample.OLSR_JSONINFO)).toEqual([2048, 1536]);
  expect(costs(sample.OLSR_JSONINFO.replaceAll('"pathCost":1,', ""))).toEqual([2, 1.5, 4096]);
});

test("every version of OpenVPN's status file is sent as 2.4 wrote version 1", () => {
  const old = `OpenVPN CLIENT LIST
Updated,Mon Dec 21 16:00:00 2026
Common Name,Real Address,Bytes Received,Bytes Sent,Connected Since
shop,198.51.100.7:49502,3300,1900,Tue Dec 01 04:23:03 2026
Depot_ east,2001:db8::7:0,1800,2800,Sun Dec 20 04:08:39 2026
ROUTING TABLE
Virtual Address,Common Name,Real Address,Last Ref
02:00:00:00:00:07,shop,198.51.100.7:49502,Mon Dec 21 15:59:09 2026
10.8.0.3,Depot_ east,2001:db8::7:0,Mon Dec 21 15:59:55 2026
GLOBAL STATS
Max bcast/mcast queue length,2
END
`;
  const second = sample.OPENVPN_3.replaceAll("\t", ",");
  for (const text of [sample.OPENVPN_1, second, sample.OPENVPN_3]) {
    expect(read("openvpn", text)).toBe(old);
  }
});

test("a VPN server whose last client has left is a true reading", () => {
  const idle = sample.OPENVPN_1.replace(/^.*(shop|Depot).*\n/gm, "");
  expect(read("openvpn", idle)).toContain("Connected Since\nROUTING TABLE\n");
  expect(read("wireguard", DUMP.split("\n")[0])).toMatch(/^wg0\t\(none\)\thub/);
});

test.each(["wireguard", "command", "file"])("type %s removes only WireGuard's secrets", (type) => {
  expect(read(type, DUMP)).toBe(DUMP.replaceAll(sample.wireguardKey("SECRET"), "(none)"));
});

test.each([
  ["of one interface", DUMP.replace(/^wg\d\t/gm, "")],
  ["with a new column", DUMP.replace("\t25\n", "\t25\tSECRET\n")],
  ["with a stray line", `${DUMP}PrivateKey = SECRET\n`],
  ["that starts with a peer", DUMP.slice(DUMP.indexOf("\n") + 1)],
  ["with spaces for tabs", DUMP.replaceAll("\t", " ")],
])("a dump %s is refused whole, and not quoted", (_, text) => {
  for (const type of ["wireguard", "command"]) {
    expect(() => read(type, text)).toThrow(/^the reading is not (?!.*SECRET)/);
  }
});

test("no secret survives when a dump's lines get mixed into other output", () => {
  const lines = fc.subarray(DUMP.split("\n"), { minLength: 1 });
  const mixing = fc.property(fc.constantFrom(...SAMPLES), lines, fc.nat(), ([, text], dump, at) => {
    const mixed = text.split("\n");
    mixed.splice(at % (mixed.length + 1), 0, ...dump);
    let sent = "";
    try {
      sent = read("command", mixed.join("\n"));
    } catch (error) {
      sent = String(error);
    }
    expect(sent).not.toContain("SECRET");
  });
  fc.assert(mixing, { seed: 5, numRuns: 500 });
});

test("keys among a NetworkGraph's properties are removed", () => {
  const graph = sample.NETJSON.replace(
    '"label"',
    '"properties":{"preshared_key":"SECRET"},"label"',
  );
  expect(JSON.parse(read("netjson", graph)).nodes[0].properties).toEqual({ preshared_key: null });
});

test.for([
  [sample.NETJSON.replace("96", '"96"'), "a number as cost"],
  [sample.NETJSON.replace('"metric"', '"other"'), "needs protocol, version and metric"],
  [sample.NETJSON.replace('"id"', '"name"'), "text as its id"],
  [sample.NETJSON.replace(/}$/, ",}"), "its JSON is malformed"],
])("a faulty NetworkGraph is refused with what to mend (%#)", ([text, reason]) => {
  for (const type of ["netjson", "file"]) expect(() => read(type, text)).toThrow(reason);
});
