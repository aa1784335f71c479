import { expect, test } from "vitest";
import { startManagedRouter } from "./managed-router.ts";

const BRIDGE = {
  interfaces: [
    {
      name: "br-lan",
      network: "lan",
      type: "bridge",
      bridge_members: ["eth0", "eth0.20"],
      addresses: [{ proto: "static", family: "ipv4", address: "203.0.113.1", mask: 25 }],
    },
  ],
};

const WIFI = {
  radios: [{ name: "radio0", protocol: "802.11n", channel: 11, channel_width: 20, country: "DE" }],
  interfaces: [
    {
      name: "wlan0",
      type: "wireless",
      wireless: {
        radio: "radio0",
        mode: "access_point",
        ssid: "Guests & $friends",
        network: ["lan"],
        encryption: { protocol: "wpa2_personal", cipher: "ccmp", key: 'say "open" #1' },
      },
    },
  ],
};

const FIREWALL = {
  firewall: [
    { config_name: "defaults", config_value: "defaults", input: "DROP" },
    {
      config_name: "rule",
      config_value: "allow_dns",
      name: "Allow-DNS",
      src: "wan",
      proto: ["udp", "tcp"],
      dest_port: 53,
      target: "ACCEPT",
    },
  ],
};

const FILES = {
  files: [
    { path: "/etc/banner", mode: "0644", contents: "Managed\n" },
    { path: "/etc/dropbear/authorized_keys", mode: "0600", contents: "ssh-ed25519 AAAA lab\n" },
    { path: "/usr/bin/greet", mode: "0755", contents: "#!/bin/sh\necho 'hello'\n" },
    // Too long for a plain tar header.
    { path: `/etc/${"deep/".repeat(25)}note`, mode: "0640", contents: "no line end" },
  ],
};

test.concurrent("templates for a bridge, Wi-Fi, firewall rules and files reach the router", async (context) => {
  const managed = await startManagedRouter(context);
  const { organization, router } = managed;
  const templates = [BRIDGE, WIFI, FIREWALL, FILES].map((each) => organization.addTemplate(each));
  const options = (name: string, section: string) => {
    const found = router.package(name).sections.find((each) => each.name === section);
    return Object.fromEntries(found?.options ?? []);
  };
  const ofType = (name: string, type: string) =>
    router.package(name).sections.filter((each) => each.type === type);
  await router.until("procd's triggers", () => router.procd.idle);
  const earlierReloads = router.reloads().length;

  expect(await managed.assign(...(await Promise.all(templates)))).toMatchObject({
    status: "applied",
  });

  expect(ofType("network", "device")).toHaveLength(1);
  expect(options("network", "device_lan")).toEqual({
    name: "br-lan",
    type: "bridge",
    ports: ["eth0", "eth0.20"],
  });
  expect(options("network", "lan")).toEqual({
    device: "br-lan",
    proto: "static",
    ipaddr: "203.0.113.1",
    netmask: "255.255.255.128",
  });
  expect(options("network", "wan")).toEqual({ device: "eth1", proto: "dhcp" });

  expect(options("wireless", "radio0")).toMatchObject({ channel: "11", country: "DE" });
  expect(ofType("wireless", "wifi-iface").map(({ name }) => name)).toEqual(["wifi_wlan0"]);
  expect(options("wireless", "wifi_wlan0")).toMatchObject({
    ssid: "Guests & $friends",
    encryption: "psk2+ccmp",
    key: 'say "open" #1',
  });

  expect(options("firewall", "defaults")).toEqual({
    input: "DROP",
    output: "ACCEPT",
    forward: "REJECT",
  });
  expect(options("firewall", "allow_dns")).toMatchObject({ proto: ["udp", "tcp"] });
  expect(ofType("firewall", "rule").map((rule) => rule.options.get("name"))).toEqual([
    "Allow-Ping",
    "Allow-DNS",
  ]);

  for (const { path, mode, contents } of FILES.files) {
    expect(router.read(path), path).toBe(contents);
    expect(router.mode(path), path).toBe(Number.parseInt(mode, 8));
  }
  expect(new Set(router.reloads().slice(earlierReloads))).toEqual(new Set(["network", "firewall"]));
});

test.concurrent("removing a template restores the former values and spares the others", async (context) => {
  const managed = await startManagedRouter(context);
  const { organization, router } = managed;
  router.write("/etc/banner", "Local\n", 0o640);
  const kept = await organization.addTemplate(WIFI);
  const removed = await organization.addTemplate({ ...BRIDGE, ...FIREWALL, ...FILES });
  const before = [router.package("network"), router.package("firewall")];
  expect(await managed.assign(kept, removed)).toMatchObject({ status: "applied" });
  expect(router.uci("network.lan.ipaddr")).toBe("203.0.113.1");
  expect(router.read("/etc/banner")).toBe("Managed\n");

  expect(await managed.assign(kept)).toMatchObject({ status: "applied" });

  expect([router.package("network"), router.package("firewall")]).toEqual(before);
  expect(router.read("/etc/banner")).toBe("Local\n");
  expect(router.mode("/etc/banner")).toBe(0o640);
  expect(FILES.files.map(({ path }) => path).filter((path) => router.exists(path))).toEqual([
    "/etc/banner",
  ]);
  expect(router.uci("wireless.radio0.channel")).toBe("11");
});
