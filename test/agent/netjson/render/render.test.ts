import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { renderTarget } from "../../../../agent/netjson/render/render.ts";
import { Refusal } from "../../../../agent/problems/problem.ts";
import { parseUci } from "../../../../ubus-bindings/uci/parse.ts";
import { writeUci } from "../../../../ubus-bindings/uci/write.ts";
import { plain, rendered } from "./plain.ts";

const target = (config: Record<string, unknown>, dsa = true) => renderTarget(config, { dsa });
const names = (config: Record<string, unknown>, name: string) =>
  rendered(config)[name]?.map((section) => section[1]);
const custom = (fields: object) => ({ app: [{ config_name: "main", ...fields }] });
const address = { proto: "static", family: "ipv4", address: "10.0.0.1", mask: 24 };
const wireless = { radio: "radio0", mode: "access_point", ssid: "Home" };
const accessPoint = (outer: object, inner: object = {}) => ({
  interfaces: [{ name: "wlan0", type: "wireless", wireless: { ...wireless, ...inner }, ...outer }],
});
const route = (destination: string) => ({ device: "lan", next: "", cost: 0, destination });
const filtering = {
  name: "lan",
  type: "bridge",
  bridge_members: [],
  vlan_filtering: [{ vlan: 5 }],
};

describe("where netjsonconfig has a defect", () => {
  it.each(["it's", 'a "b"', "a    b", "a\n\n\noption b\npackage c", "Zürich 🏔", "\\1"])(
    "carries %j exactly",
    (text) => {
      const uci = target(custom({ text, texts: [text] })).packages.get("app")?.uci;
      expect(uci && plain(parseUci("app", writeUci(uci)))).toEqual([
        ["main", "main_1", { text, texts: [text] }],
      ]);
    },
  );

  it("makes derived section names legal", () => {
    const led = [{ name: "WAN (green)", sysfs: "x", trigger: "none" }];
    expect(names({ led }, "system")).toEqual(["led_wan__green_"]);
    const interfaces = [{ name: "eth0", type: "8021q", vid: 5, network: "iot-net" }];
    expect(names({ interfaces }, "network")).toEqual(["device_iot_net", "iot_net"]);
  });

  it("keeps the whole port name in a VLAN's device section", () => {
    const interfaces = ["lan1", "wan1"].map((name) => ({ name, type: "8021q", vid: 5 }));
    expect(names({ interfaces }, "network")).toEqual([
      "device_lan1_5",
      "vlan_lan1_5",
      "device_wan1_5",
      "vlan_wan1_5",
    ]);
  });

  it("spells booleans in a list as UCI does, and leaves null out", () => {
    expect(rendered(custom({ mixed: [true, false, null, 2, ""] })).app?.[0]?.[2]).toEqual({
      mixed: ["1", "0", "2", ""],
    });
  });

  it.each([
    [{}, { disabled: true }, "1"],
    [{ disabled: false }, { disabled: true }, "1"],
    [{ disabled: true }, { disabled: false }, "1"],
    [{}, { disabled: false }, "0"],
  ])("disables Wi-Fi when either %j or its wireless %j says so", (outer, inner, expected) => {
    expect(rendered(accessPoint(outer, inner)).wireless?.[0]?.[2].disabled).toBe(expected);
  });

  it("attaches Wi-Fi with addresses to the network that holds them", () => {
    const packages = rendered(accessPoint({ network: "guest", addresses: [address] }));
    expect(packages.network?.[0]?.[1]).toBe("guest");
    expect(packages.wireless?.[0]?.[2].network).toBe("guest");
  });

  it("renders WireGuard without addresses", () => {
    expect(
      rendered({ interfaces: [{ name: "wg0", type: "wireguard", private_key: "k" }] }),
    ).toEqual({
      network: [["interface", "wg0", { private_key: "k", proto: "wireguard" }]],
    });
  });

  it.each([
    ["Europe/Kyiv", "EET-2EEST,M3.5.0/3,M10.5.0/4"],
    ["Asia/Qostanay", "<+06>-6"],
    ["America/Argentina/La Rioja", "ART3"],
  ])("knows the time zone %s", (zonename, timezone) => {
    const [system] = rendered({ general: { timezone: zonename } }).system ?? [];
    expect(system?.[2]).toMatchObject({ zonename, timezone });
  });
});

describe("what UCI cannot hold", () => {
  it.each([
    [custom({ "a-b": 1 }), '/app/0/a-b: "a-b" cannot name a UCI option'],
    [custom({ nested: { a: 1 } }), "/app/0/nested: an option takes"],
    [custom({ list: [[1]] }), "/app/0/list: an option takes"],
    [custom({ text: "a\0b" }), "/app/0/text: an option takes"],
    [custom({ config_value: "" }), '/app/0/config_value: "" cannot name'],
    [custom({ config_value: "a b" }), '/app/0/config_value: "a b" cannot name'],
    [custom({ config_name: "a'b" }), "/app/0/config_name:"],
    [{ "../app": custom({}).app }, '/..~1app: "../app" cannot name a UCI package'],
    [{ radios: [{ name: "radio-0", channel: 1 }] }, "/radios/0/name:"],
    [{ routes: [route("10.0.0/8")] }, "/routes/0/destination:"],
    [{ routes: [route("::/129")] }, "/routes/0/destination:"],
    [accessPoint({ addresses: [{ ...address, mask: 33 }] }), "/interfaces/0/addresses/0/mask:"],
    [
      accessPoint({}, { encryption: { protocol: "owe", "x y": 1 } }),
      "/interfaces/0/wireless/encryption/x y:",
    ],
    [{ files: [{ path: "/etc/../x", contents: "" }] }, "/files/0: Unsafe path"],
    [{ files: [{ path: "/etc/config/x", contents: "\nbad" }] }, "/files/0: /etc/config/x, line 2"],
    [
      { interfaces: [{ name: "route1", type: "ethernet" }], routes: [route("::/0")] },
      '/routes/0: gives the section name "route1", as /interfaces/0 does',
    ],
  ])("refuses %j by its path", (config, message) => {
    expect(() => target(config)).toThrow(message);
  });

  it("refuses VLAN filtering in the older syntax, rather than join the VLANs", () => {
    expect(() => target({ interfaces: [filtering] }, false)).toThrow("/0/vlan_filtering: needs");
  });

  it("takes keys such as __proto__ as data", () => {
    const text = '{"__proto__":[{"config_name":"constructor","__proto__":"a","toString":["b"]}]}';
    const [section] = target(JSON.parse(text)).packages.get("__proto__")?.uci.sections ?? [];
    expect([...(section?.options ?? [])]).toEqual([
      ["__proto__", "a"],
      ["toString", ["b"]],
    ]);
  });

  it("gives legal UCI or a refusal, whatever the unchecked fields hold", () => {
    const keys = "id name network vid device proto dns ifname wireless vlan_filtering remote a-b";
    const extras = fc.dictionary(
      fc.constantFrom(...keys.split(" ")),
      fc.jsonValue({ maxDepth: 2 }),
      {
        maxKeys: 2,
      },
    );
    const documents = extras.chain((more) =>
      fc.constantFrom<Record<string, unknown>>(
        { general: more, ntp: more },
        { interfaces: [{ ...filtering, ...more }] },
        { interfaces: [{ name: "eth0", type: "8021q", vid: 1, ...more }] },
        accessPoint({}, more),
        { openvpn: [{ name: "vpn", ...more }] },
        { switch: [{ name: "sw", vlan: [more], ...more }] },
        custom(more),
      ),
    );
    const property = fc.property(documents, fc.boolean(), (config, dsa) => {
      try {
        for (const { uci } of target(config, dsa).packages.values()) {
          expect(plain(parseUci(uci.name, writeUci(uci)))).toEqual(plain(uci));
        }
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    });
    fc.assert(property, { seed: 6, numRuns: 500 });
  });
});

describe("sections that share a name", () => {
  it("lets a custom package add to, override and clear a section's options", () => {
    const config = {
      ntp: { enabled: true, enable_server: true, server: ["a", "b"] },
      system: [
        {
          config_name: "timeserver",
          config_value: "ntp",
          enabled: 0,
          enable_server: "",
          server: ["b", "c"],
        },
      ],
    };
    expect(rendered(config).system).toEqual([
      ["timeserver", "ntp", { enabled: "0", server: ["a", "b", "c"] }],
    ]);
    expect(target(config).warnings).toEqual([]);
  });

  it("joins two custom sections as libuci would, and warns", () => {
    const app = [
      { a: 1, b: [1] },
      { a: "", b: [1] },
    ].map((fields) => ({
      config_name: "main",
      config_value: "x",
      ...fields,
    }));
    expect(rendered({ app }).app).toEqual([["main", "x", { a: "1", b: ["1", "1"] }]]);
    expect(target({ app }).warnings).toEqual([
      '/app/1 gives the section name "x", as /app/0 does, and adds to it.',
    ]);
  });

  it("warns when one item replaces another", () => {
    const config = { general: { hostname: "ap" }, led: [{ name: "WAN" }, { name: "wan" }] };
    expect(target(config).warnings).toEqual([
      '/led/1 gives the section name "led_wan", as /led/0 does, and replaces it.',
    ]);
  });

  it("fills in the interface of a bridge's VLAN without a warning", () => {
    const vlan = { name: "br-lan.5", network: "lan_5", type: "ethernet", addresses: [address] };
    const config = { interfaces: [filtering, vlan] };
    expect(rendered(config).network?.[2]?.[2]).toMatchObject({
      device: "br-lan.5",
      proto: "static",
    });
    expect(target(config).warnings).toEqual([]);
  });
});

it("warns about a custom section without a type", () => {
  expect(target({ app: [{ a: 1 }] }).warnings).toEqual([
    expect.stringContaining("/app/0 is left out"),
  ]);
});

it("reads a file in /etc/config as a package", () => {
  const files = [{ path: "etc/config/app", mode: "0600", contents: "config main\n" }];
  const { packages, files: others } = target({ files });
  expect(packages.get("app")).toMatchObject({ mode: 0o600, uci: { sections: [{ type: "main" }] } });
  expect(others.size).toBe(0);
});

it.each([
  ["10.1.2.3/255.255.0.0", { target: "10.1.2.3", netmask: "255.255.0.0" }],
  ["10.1.2.3", { target: "10.1.2.3", netmask: "255.255.255.255" }],
  ["FD00:0:0:1:0:0:0:9/127", { target: "fd00:0:0:1::8/127" }],
  ["1:0:0:2:0:0:3:0", { target: "1::2:0:0:3:0/128" }],
  ["2001:db8:ffff::1/37", { target: "2001:db8:f800::/37" }],
  ["::0/0", { target: "::/0" }],
  ["{{ network }}", { target: "{{ network }}" }],
])("renders a route to %s", (destination, expected) => {
  expect(rendered({ routes: [route(destination)] }).network?.[0]?.[2]).toMatchObject(expected);
});
