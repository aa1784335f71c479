import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { findFault } from "../../../../agent/netjson/document/validate.ts";
import { FORMATS } from "../../../../agent/netjson/schema/formats.ts";
import { EDITOR_SCHEMA, SCHEMA_FILE } from "../../../../packaging/docs/editor-schema.ts";
import { describeShared, sharedRows } from "../../../lab/shared-data.ts";
import { read, wifi } from "./builders.ts";

const radio = (fields: object) => ({
  radios: [{ name: "radio0", protocol: "802.11ax", channel: 36, channel_width: 20, ...fields }],
});
const face = (fields: object) => ({ interfaces: [{ name: "eth0", type: "ethernet", ...fields }] });
const address = { proto: "static", family: "ipv4", address: "10.0.0.1" };
const server = { name: "vpn", dev: "tun0", mode: "server", proto: "udp" };
const file = (path: string) => ({ files: [{ path, mode: "0644", contents: "" }] });
const primary = (vlan: number) => ({
  vlan,
  ports: [{ ifname: "lan1", tagging: "u", primary_vid: true }],
});

test.each([
  [face({ mtu: "1500" }), '/interfaces/0/mtu is "1500"; it must be a whole number from 68 up.'],
  [face({ type: "bond" }), '/interfaces/0/type is "bond"; it must be one of "ethernet", "virtual"'],
  [
    face({ type: "bridge" }),
    'bridge_members is missing; it must be a list, when type is "bridge".',
  ],
  [
    face({ addresses: [{ ...address, mask: 33 }] }),
    "/addresses/0/mask is 33; it must be a whole number from 8 to 32",
  ],
  [face({ type: "wireguard", private_key: "k" }), "/interfaces/0/addresses is missing"],
  [
    face({ type: "bridge", bridge_members: [], vlan_filtering: [primary(1), primary(2)] }),
    "/vlan_filtering/1/ports/0/primary_vid is true",
  ],
  [radio({ protocol: undefined }), "/radios/0/protocol is missing"],
  [
    radio({ band: "2g" }),
    'channel is 36; it must be one of 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, when band is "2g".',
  ],
  [radio({ channel: 0 }), "/radios/0/channel is 0; it must be a fixed channel"],
  [
    wifi({ protocol: "wpa2_personal", key: "short" }),
    'key is *** (5 characters); it must be text of 8 or more characters, when protocol is "wpa2_personal".',
  ],
  [wifi({ protocol: "wpa2_personal", key: 12345678 }), "key is *** (a number)"],
  [{ general: [{ key: "hunter22" }] }, "/general is a list; it must be an object."],
  [{ ip_rules: [{ src: "10.0.0.1/8" }] }, "no host bits"],
  [{ dns_servers: ["a", "b", "a"] }, '/dns_servers/2 is "a"; it must be unlike item 0.'],
  [
    { openvpn: [{ ...server, server: "10.8.0.0 255.255.255.0", server_bridge: "" }] },
    "left out beside server_bridge",
  ],
  ...["/etc/../x", "/etc//x", "/etc/x/", "./x", "/a b"].map(
    (path) => [file(path), "/files/0/path"] as const,
  ),
  [
    { belay: { modes: "merge" } },
    '/belay/modes is "merge"; it must be left out: the names known here are mode, retain',
  ],
  [{ belay: { secrets: { "a/b": "wifi" } } }, "/belay/secrets/a~1b is"],
  [{ belay: { root: { password_hash: "hunter22" } } }, "password_hash is *** (8 characters)"],
  [{ belay: { software: { install: ["--force"] } } }, "/belay/software/install/0"],
])("%j is refused with its path, value and rule", (document, message) => {
  expect(() => read(document)).toThrow(message);
});

test("belay and $schema are taken off the configuration", () => {
  const belay = { mode: "replace", retain: ["system.@led"], serial: 7, devices: ["*"] };
  const document = read({ $schema: "document.schema.json", ntp: {}, belay });
  expect(document).toEqual({ config: { ntp: {} }, belay, secrets: [], warnings: [] });
});

test("a misspelt area earns a warning", () => {
  expect(read({ generall: { hostname: "ap" }, hardware: {} }).warnings).toEqual([
    "doc: /generall is left out: it is not NetJSON, nor a list of sections.",
  ]);
});

const shipped = JSON.parse(readFileSync(SCHEMA_FILE, "utf8"));

test("the schema for editors is current (npm run docs:schema)", () => {
  expect(shipped).toEqual(EDITOR_SCHEMA);
});

interface Row {
  name: string;
  config: unknown;
  templates?: unknown;
  context?: Record<string, string>;
  ok: boolean;
}

describeShared("netjsonconfig's documents", "data/netjson/render.jsonl", () => {
  const rows = sharedRows<Row>("data/netjson/render.jsonl");

  test("each is accepted or refused as netjsonconfig does", () => {
    const accepts = ({ config, templates = [], context = {} }: Row) => {
      try {
        return !!read(config, { templates: [templates].flat(), variables: context });
      } catch (error) {
        expect(error).toHaveProperty("problem.code", "bad-document");
        return false;
      }
    };
    expect(rows.filter((row) => accepts(row) !== row.ok).map(({ name }) => name)).toEqual([]);
  });

  test("the router's tables judge each as the whole schema does under ajv", () => {
    const validate = new Ajv({ strict: false, formats: FORMATS }).compile(shipped);
    const objects = rows.filter(({ config }) => config?.constructor === Object);
    const differing = objects.filter(
      ({ config }) => validate(config) === !!findFault(config as never, new Set()),
    );
    expect(objects.length).toBeGreaterThan(360);
    expect(differing.map(({ name }) => name)).toEqual([]);
  });
});
