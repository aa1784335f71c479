import { isIP } from "node:net";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ipAddress } from "../../../agent/health/values.ts";
import { FileError } from "../../../agent/world/files.ts";
import { Bench, sampleOf } from "./bench.ts";

const MEMORY = { total: 1000, free: 400, shared: 10, buffered: 20, cached: 30, available: 500 };
const counters = (rx_bytes: number | bigint, tx_bytes: number) => ({ rx_bytes, tx_bytes });

function withUbus() {
  const bench = new Bench();
  bench.replies = {
    "system board": { hostname: "ap" },
    "system info": {
      localtime: 1_790_000_000,
      uptime: 90,
      load: [65_536, 6553, 0],
      memory: MEMORY,
      swap: { total: 0, free: 0 },
    },
    "network.device status": {
      lo: { up: true },
      gone: { type: "Network device", present: false },
      "br-lan": { type: "bridge", up: true, "bridge-members": ["lan1", "lan2", "gone"] },
      lan1: {
        type: "Network device",
        up: true,
        mtu: 1500,
        macaddr: "02:00:00:00:00:0A",
        speed: "1000F",
        "link-supported": ["1000baseT-F"],
        statistics: counters(2n ** 60n, 2),
      },
      lan2: { type: "Network device", up: false, macaddr: "00:00:00:00", speed: "-1F" },
      wan: { type: "Network device", up: true, statistics: counters(3, 4) },
    },
    "network.interface dump": {
      interface: [
        {
          interface: "wan",
          l3_device: "wan",
          proto: "dhcp",
          "ipv4-address": [
            { address: "192.0.2.2", mask: 24 },
            { address: "192.0.2.2", mask: 24 },
            { address: "x", mask: 1 },
          ],
          route: [{ target: "0.0.0.0", mask: 0, nexthop: "192.0.2.1" }],
          "dns-server": ["192.0.2.1"],
          "dns-search": ["example"],
        },
        {
          interface: "wan6",
          l3_device: "wan",
          proto: "dhcpv6",
          "ipv6-address": [{ address: "2001:db8::2", mask: 128 }],
          "dns-server": ["192.0.2.1", "2001:db8::1"],
        },
        {
          interface: "lan",
          l3_device: "br-lan",
          proto: "static",
          "ipv6-prefix-assignment": [{ "local-address": { address: "fd00::1", mask: 60 } }],
        },
      ],
    },
  };
  bench.addresses = [
    { device: "wan", family: "ipv4", address: "192.0.2.2", prefix: 24 },
    { device: "wan", family: "ipv6", address: "fe80::2", prefix: 64 },
  ];
  return bench;
}

function withoutUbus() {
  const bench = new Bench();
  bench.files = {
    "/proc/sys/kernel/hostname": "ap\n",
    "/proc/uptime": "90.75 80.00\n",
    "/proc/loadavg": "0.50 0.25 0.00 1/60 900\n",
    "/proc/cpuinfo": "system type\t: MT7621\nprocessor\t\t: 0\n\nprocessor\t\t: 1\n",
    "/proc/meminfo":
      "MemTotal: 8 kB\nMemFree: 4 kB\nMemAvailable: 5 kB\nBuffers: 0 kB\nSwapCached: 9 kB\nCached: 2 kB\nSwapTotal: 3 kB\nSwapFree: 1 kB\nShmem: 1 kB\n",
    "/tmp/resolv.conf.d/resolv.conf.auto": "# Interface wan\nnameserver 192.0.2.1\nsearch a b\n",
  };
  const traffic = { "statistics/rx_bytes": "5", "statistics/tx_bytes": "6" };
  bench.addDevice("lo", { flags: "0x9", ...traffic });
  bench.addDevice("sit0", {
    flags: "0x80",
    "statistics/rx_bytes": "0",
    "statistics/tx_bytes": "0",
  });
  bench.addDevice("br-lan", {
    flags: "0x1003",
    "brif/eth0": "",
    speed: new FileError("EINVAL", "speed"),
  });
  bench.addDevice("eth0", {
    flags: "0x1003",
    type: "1",
    address: "02:00:00:00:00:01",
    mtu: "1500",
    speed: "100",
    duplex: "half",
    ...traffic,
  });
  bench.addDevice("wg0", { flags: "0x90", uevent: "DEVTYPE=wireguard", address: "", ...traffic });
  return bench;
}

test("procd's and netifd's answers become a tidy sample", async () => {
  expect(await sampleOf(withUbus())).toEqual({
    type: "DeviceMonitoring",
    general: { hostname: "ap", local_time: 1_790_000_000, uptime: 90 },
    resources: { load: [1, 0.1, 0], cpus: 1, memory: MEMORY, swap: { total: 0, free: 0 } },
    interfaces: [
      {
        name: "br-lan",
        type: "bridge",
        up: true,
        stp: false,
        bridge_members: ["lan1"],
        addresses: [{ proto: "static", family: "ipv6", address: "fd00::1", mask: 60 }],
      },
      {
        name: "lan1",
        type: "ethernet",
        up: true,
        mtu: 1500,
        mac: "02:00:00:00:00:0a",
        speed: "1000F",
        link_supported: ["1000baseT-F"],
        statistics: counters(2 ** 60, 2),
      },
      { name: "lan2", type: "other", up: false },
      {
        name: "wan",
        type: "other",
        up: true,
        statistics: counters(3, 4),
        addresses: [
          { proto: "dhcp", family: "ipv4", address: "192.0.2.2", mask: 24, gateway: "192.0.2.1" },
          { proto: "dhcp", family: "ipv6", address: "2001:db8::2", mask: 128 },
          { proto: "static", family: "ipv6", address: "fe80::2", mask: 64 },
        ],
      },
    ],
    dns_servers: ["192.0.2.1", "2001:db8::1"],
    dns_search: ["example"],
  });
});

test("without ubusd the sample comes from /proc and /sys", async () => {
  const bench = withoutUbus();
  expect(await sampleOf(bench)).toEqual({
    type: "DeviceMonitoring",
    general: { hostname: "ap", local_time: bench.clock.wall() / 1000, uptime: 90 },
    resources: {
      load: [0.5, 0.25, 0],
      cpus: 2,
      memory: { total: 8192, free: 4096, available: 5120, buffered: 0, cached: 2048, shared: 1024 },
      swap: { total: 3072, free: 1024 },
    },
    interfaces: [
      {
        name: "br-lan",
        type: "bridge",
        stp: false,
        up: true,
        multicast: true,
        bridge_members: ["eth0"],
      },
      {
        name: "eth0",
        type: "ethernet",
        up: true,
        multicast: true,
        mac: "02:00:00:00:00:01",
        mtu: 1500,
        speed: "100H",
        statistics: counters(5, 6),
      },
      { name: "wg0", type: "virtual", up: false, multicast: false, statistics: counters(5, 6) },
    ],
    dns_servers: ["192.0.2.1"],
    dns_search: ["a", "b"],
  });
});

test("services that hang cost one deadline together, and no device loses its counters", async () => {
  const bench = withoutUbus();
  bench.replies["network.device status"] = { eth0: { up: true, statistics: counters(5, 6) } };
  const traffic = async () =>
    (await sampleOf(bench)).interfaces.map((device) => [device.name, device.statistics]);
  const before = await traffic();
  for (const call of Object.keys(withUbus().replies)) bench.replies[call] = new Promise(() => {});
  expect(await traffic()).toEqual(before);
  expect(bench.clock.monotonic()).toBe(2000);
});

test("under --root the machine's own addresses stay out of the sample", async () => {
  const bench = withUbus();
  Object.assign(bench.world, { sandboxed: true });
  expect(JSON.stringify(await sampleOf(bench))).not.toContain("fe80::2");
});

test("only monitored interfaces carry statistics", async () => {
  const { interfaces } = await sampleOf(withUbus(), "monitored_interfaces 'wan other'");
  expect(interfaces.filter((device) => device.statistics).map(({ name }) => name)).toEqual(["wan"]);
});

test("values that make the server lose a sample are left out", async () => {
  const bench = new Bench();
  bench.files["/proc/cpuinfo"] = "";
  bench.replies = {
    "system info": { load: [1, null, 2], memory: { total: 0, free: 0 }, uptime: "x" },
    "network.device status": {
      "a\udcff": { up: true },
      "a\udcfe": { up: true, statistics: { rx_bytes: 1 } },
    },
  };
  const { resources, interfaces } = await sampleOf(bench);
  expect(resources).toEqual({ cpus: 1 });
  expect(interfaces).toEqual([{ name: "a\ufffd", type: "other", up: true }]);
});

test("a collector that fails is left out alone", async () => {
  const bench = withUbus();
  bench.addresses = [null as never];
  const sample = await sampleOf(bench);
  expect([sample.interfaces, sample.resources.memory]).toEqual([undefined, MEMORY]);
  expect(bench.log).toEqual([expect.stringContaining("without its interfaces")]);
});

test("local disks are measured once each, and nothing at or under a network mount is touched", async () => {
  const bench = new Bench();
  bench.files["/proc/mounts"] = [
    "/dev/root /rom squashfs",
    "tmpfs /tmp tmpfs",
    "/dev/mtdblock6 /overlay jffs2",
    "overlayfs:/overlay / overlay",
    "/dev/mtdblock6 /bound jffs2",
    "/dev/sda1 /tmp/my\\040disk ext4",
    "/dev/sdb1 /broken ext4",
    "/dev/sdc1 /nas ext4",
    "nas:/x /nas nfs4",
    "/dev/sdd1 /nas/usb vfat",
    "//nas/y /smb cifs",
    "me@nas: /ssh fuse.sshfs",
    "/dev/nbd0 /nbd ext4",
  ]
    .map((mount) => `${mount} rw 0 0\n`)
    .join("");
  const space = { total: 1000, free: 400, available: 200 };
  bench.spaces = {
    "/rom": { total: 64, free: 0, available: 0 },
    "/overlay": space,
    "/tmp/my disk": space,
  };
  const figures = { size_bytes: 1000, used_bytes: 600, available_bytes: 200, used_percent: 75 };
  expect((await sampleOf(bench)).resources.disk).toEqual([
    {
      mount_point: "/rom",
      filesystem: "/dev/root",
      size_bytes: 64,
      used_bytes: 64,
      available_bytes: 0,
      used_percent: 100,
    },
    { mount_point: "/overlay", filesystem: "/dev/mtdblock6", ...figures },
    { mount_point: "/tmp/my disk", filesystem: "/dev/sda1", ...figures },
  ]);
  expect(bench.measured).toEqual(["/rom", "/overlay", "/tmp/my disk", "/broken"]);
});

test("an address is kept exactly when it is a valid one", () => {
  const piece = fc.constantFrom(":", "::", ".", "0", "01", "256", "1:2:3:", "ffff", "1.2.3.4");
  const nearly = fc.array(piece, { maxLength: 7 }).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(fc.oneof(fc.ipV4(), fc.ipV6(), nearly), (address) => {
      expect(ipAddress("ipv4", address) !== undefined).toBe(isIP(address) === 4);
      expect(ipAddress("ipv6", address) !== undefined).toBe(isIP(address) === 6);
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect(ipAddress("ipv6", "FE80::1%br-lan")).toBe("fe80::1");
});
