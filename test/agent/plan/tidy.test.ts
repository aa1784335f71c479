import { describe, expect, it } from "vitest";
import { Router } from "./router.ts";

const FRESH = { tidied: false };

function names(router: Router, name: string): string[] {
  return (router.show(name) ?? "").split("; ").map((section) => section.split(/[: ]/)[1] ?? "");
}

describe("naming anonymous sections", () => {
  it.each([
    ["firewall", "defaults; zone; zone; defaults", "defaults zone1 zone2 defaults_1"],
    ["network", "globals; device name=br-lan; device name=lan", "globals device_lan device_lan_1"],
    ["network", "route; route6; route:route2", "route1 route3 route2"],
    ["network", "switch name=switch0", "switch0"],
    ["network", "switch_vlan device=switch0 vlan=1", "switch0_vlan1"],
    ["network", "switch_port device=switch0 port=2", "switch0_port2"],
    ["network", "bridge-vlan; bridge-vlan:bridge_vlan1", "bridge_vlan2 bridge_vlan1"],
    ["network", "device name=eth0.2; device name=eth0-2", "device_eth0_2 device_eth0_2_1"],
    ["network", "device; switch_vlan vlan=1; device name=x", "device1 switch_vlan1 device_x"],
    ["system", "system; led name=WLAN; led name=My~LED.é", "system led_wlan led_my_led__"],
    ["wireless", "wifi-iface ifname=wlan0; wifi-iface x=1", "wifi_wlan0 wifi_iface1"],
  ])("names %s's `%s`, in place and losing nothing", (name, start, expected) => {
    const router = new Router({ [name]: start }, FRESH);
    router.apply({});
    expect(names(router, name).join(" ")).toBe(expected);
    expect(router.show(name)?.replace(/:\w+/g, "")).toBe(start.replace(/:\w+/g, ""));
  });

  it("names a Wi-Fi interface after its network's ifname", () => {
    const start = { network: "interface:lan ifname=eth0", wireless: "wifi-iface network=lan" };
    const router = new Router(start, FRESH);
    router.apply({});
    expect(names(router, "wireless")).toEqual(["wifi_eth0"]);
  });

  it("runs numbers on across packages, but lets none take another's natural name", () => {
    const start = { mwan3: "globals:globals; rule:rule1", network: "globals; rule" };
    const router = new Router(start, FRESH);
    router.apply({});
    expect(names(router, "network")).toEqual(["globals", "rule2"]);
  });

  it("reloads nothing at a first contact that only names sections", () => {
    const router = new Router({ firewall: "zone n=1; rule n=2", dhcp: "t:a" }, FRESH);
    expect(router.plan({}).notes).toEqual(["named 2 anonymous sections"]);
    expect(router.apply({})).toEqual(["change /etc/config/firewall"]);
  });

  it("happens once, and not for the local owner", () => {
    const router = new Router({ p: "zone" }, FRESH);
    expect(router.apply({}, { owner: "local" })).toEqual([]);
    router.apply({});
    router.edit("p", (p) => `${p}; zone`);
    router.apply({});
    expect(router.show("p")).toBe("zone:zone1; zone");
  });

  it("passes over what is not a package that it can rewrite", () => {
    const router = new Router(
      {
        "/etc/config/p.bak": "config t\n",
        "/etc/config/odd": "config 'a#b'\n",
        "/etc/config/folder": { kind: "folder" },
        "/etc/config/pipe": { kind: "other" },
        "/etc/config/dangling": { link: "/nowhere" },
        "/etc/config/outside": { link: "../../../x" },
      },
      FRESH,
    );
    expect(router.plan({})).toMatchObject({ steps: [], notes: [] });
  });
});

describe("the stock Wi-Fi", () => {
  const stock = "wifi-iface:w encryption=none mode=ap network=lan ssid=OpenWrt";

  it.each([
    [stock, true],
    [stock.replace("none", "owe"), true],
    [stock.replace("OpenWrt", "LEDE"), true],
    [stock.replace("none", "psk2"), false],
    [stock.replace("OpenWrt", "Mine"), false],
    [stock.replace("=ap", "=sta"), false],
    [stock.replace("=lan", "=guest"), false],
  ])("`%s` is removed: %s", (section, isRemoved) => {
    const router = new Router({ wireless: `wifi-device:r; ${section}` }, FRESH);
    expect(router.apply({}).includes("reload wireless")).toBe(isRemoved);
    expect(router.show("wireless")).toBe(isRemoved ? "wifi-device:r" : `wifi-device:r; ${section}`);
  });

  it("is in the step that a rollback restores, and the old ledger removes it again", () => {
    const router = new Router({ wireless: stock }, FRESH);
    const plan = router.plan({});
    expect(plan.steps[0]).toMatchObject({
      before: { content: expect.stringContaining("OpenWrt") },
    });
    expect(router.plan({})).toEqual(plan);
  });

  it("does not return when the controller drops its own Wi-Fi", () => {
    const router = new Router({ wireless: `wifi-device:r; ${stock}` }, FRESH);
    router.apply({ wireless: "wifi-iface:mine" }, { merge: false });
    router.apply({});
    expect(router.show("wireless")).toBe("wifi-device:r");
  });

  it("stays if it is unmanaged", () => {
    const router = new Router({ wireless: stock }, FRESH);
    expect(router.apply({}, { unmanaged: ["wireless.w"] })).toEqual([]);
  });
});
