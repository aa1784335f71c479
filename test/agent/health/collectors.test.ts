import { expect, test } from "vitest";
import { Bench, sampleOf } from "./bench.ts";

const lease = (n: number) =>
  `1790000000 02:00:00:00:${n.toString(16).padStart(4, "0").replace(/../, "$&:")} 10.0.${n >> 8}.${n & 255} host${n} *\n`;
const dnsmasq = (file: string) => `config dnsmasq\noption leasefile '${file}'\n`;

test("leases come from each dnsmasq's file, once, past lines that are none", async () => {
  const bench = new Bench();
  bench.files = {
    "/etc/config/dhcp": `config dnsmasq\n${["/tmp/b", "/tmp/b", "/tmp/none", "/nas/c"].map(dnsmasq).join("")}`,
    "/proc/mounts": "nas:/x /nas nfs rw 0 0\n",
    "/tmp/dhcp.leases": `\ufeff${lease(1)}\nduid 00:01:00:01\n1790000000 7 fd00::7 six 00:01\n17 02:00:00:00:00:09 10.0`,
    "/tmp/b": "junk\r\n0  02:00:00:00:00:02\t10.0.0.2 caf\udce9 01:02\r\n",
    "/nas/c": lease(3),
  };
  expect((await sampleOf(bench)).dhcp_leases).toEqual([
    {
      expiry: 1_790_000_000,
      mac: "02:00:00:00:00:01",
      ip: "10.0.0.1",
      client_name: "host1",
      client_id: "*",
    },
    {
      expiry: 0,
      mac: "02:00:00:00:00:02",
      ip: "10.0.0.2",
      client_name: "caf\ufffd",
      client_id: "01:02",
    },
  ]);
  expect(bench.log).toEqual([]);
});

test("2,000 leases are sent whole, and the faulty ones among them are logged once", async () => {
  const bench = new Bench();
  const faulty = lease(0).replace("10.0.0.0", "10.0.0.256");
  bench.files["/etc/config/dhcp"] = "config 'damaged";
  bench.files["/tmp/dhcp.leases"] = Array.from({ length: 2000 }, (_, n) => lease(n) + faulty).join(
    "",
  );
  await sampleOf(bench);
  expect((await sampleOf(bench)).dhcp_leases).toHaveLength(2000);
  expect(bench.log).toEqual([expect.stringContaining("/dhcp_leases/*/ip")]);
});

test("CPU time, processes and connections are read from /proc", async () => {
  const bench = new Bench();
  bench.files = {
    "/proc/stat": "cpu  1 2 3 4 5 6 7 8 9 10\ncpu0 0 0 0 0 0 0 0\n",
    "/sys/devices/system/cpu/cpu0/cpufreq/scaling_cur_freq": "880000\n",
    "/proc/1/stat": "1 (procd) S 0",
    "/proc/2/stat": "2 (a) Z (b) R 1",
    "/proc/3/stat": "3 (kworker/0:0) I 2",
    "/proc/4/stat": "4 (sync) D 1",
    "/proc/5/stat": new Error("gone"),
    "/proc/self/stat": "2 (belay) R 1",
    "/proc/net/nf_conntrack":
      "ipv4     2 tcp      6 9\nipv4     2 icmp     1 9\nipv4     2 udplite  136 9\nipv6     10 udp      17 9\n",
  };
  expect((await sampleOf(bench)).resources).toEqual({
    cpus: 1,
    cpu: { user: 1, nice: 2, system: 3, idle: 4, iowait: 5, irq: 6, softirq: 7, frequency: 880 },
    processes: { running: 1, sleeping: 2, blocked: 1, zombie: 0, stopped: 0, paging: 0 },
    connections: { ipv4: { tcp: 1, udp: 0 }, ipv6: { tcp: 0, udp: 1 } },
  });
});

test("16,000 connections are estimated from the start of their table", async () => {
  const bench = new Bench();
  const line = (protocol: string) => `${`ipv4     2 ${protocol} `.padEnd(200, "x")}\n`;
  bench.files["/proc/net/nf_conntrack"] = (line("tcp").repeat(3) + line("udp")).repeat(4000);
  expect((await sampleOf(bench)).resources.connections).toBeUndefined();
  bench.files["/proc/sys/net/netfilter/nf_conntrack_count"] = "16000\n";
  const { tcp, udp } = (await sampleOf(bench)).resources.connections.ipv4;
  expect(tcp).toBeCloseTo(12_000, -2);
  expect(tcp + udp).toBe(16_000);
});

test("a timer that falls due does not wait for 200 processes to be counted", async () => {
  const bench = new Bench();
  for (let pid = 1; pid <= 200; pid++) bench.files[`/proc/${pid}/stat`] = `${pid} (sh) S 1`;
  const { read } = bench.world.files;
  let counted = 0;
  let countedAtTimer = 0;
  bench.world.files.read = (path) => {
    if (/^\/proc\/\d/.test(path) && ++counted === 1)
      bench.clock.after(0, () => (countedAtTimer = counted));
    return read(path);
  };
  expect((await sampleOf(bench)).resources.processes.sleeping).toBe(200);
  expect(countedAtTimer).toBe(64);
});

test("flash is the overlay, and storage every other writable disk", async () => {
  const bench = new Bench();
  bench.files["/proc/mounts"] =
    "/dev/root /rom squashfs ro\n/dev/mtd6 /overlay jffs2 rw\n/dev/sda1 /a ext4 rw\n/dev/sdb1 /b vfat rw\n";
  const space = { total: 100, free: 40, available: 30 };
  bench.spaces = { "/rom": space, "/overlay": space, "/a": space, "/b": space };
  expect((await sampleOf(bench)).resources).toMatchObject({
    flash: { total: 100, free: 30 },
    storage: { total: 200, free: 60 },
  });
});

test("a device's type, STP and uptime follow from netifd and UCI", async () => {
  const bench = new Bench();
  const plain = { type: "Network device" };
  bench.files = {
    "/etc/config/openvpn": "config openvpn vpn\noption dev tap0\n",
    "/etc/config/network":
      "config device\noption name br-a\noption stp 1\nconfig interface old\noption type bridge\noption stp 1\n",
  };
  bench.addDevice("ifb0", { type: "1" });
  bench.replies = {
    "network.device status": {
      "br-a": { type: "bridge" },
      "br-b": { type: "bridge" },
      "br-c": { type: "bridge", "bridge-attributes": { stp: true } },
      "br-old": { type: "bridge" },
      "eth0.2": { type: "VLAN" },
      ifb0: plain,
      tap0: plain,
      wg0: plain,
    },
    "network.interface dump": {
      interface: [
        { interface: "wg", l3_device: "wg0", proto: "wireguard", uptime: 5 },
        { interface: "alias", l3_device: "wg0", proto: "static", uptime: 9 },
      ],
    },
  };
  expect((await sampleOf(bench)).interfaces).toEqual([
    { name: "br-a", type: "bridge", stp: true },
    { name: "br-b", type: "bridge", stp: false },
    { name: "br-c", type: "bridge", stp: true },
    { name: "br-old", type: "bridge", stp: true },
    { name: "eth0.2", type: "vlan" },
    { name: "ifb0", type: "other" },
    { name: "tap0", type: "virtual" },
    { name: "wg0", type: "virtual", uptime: 9 },
  ]);
});

test("sources that answer null leave a sample of the rest", async () => {
  const bench = new Bench();
  bench.files["/proc/loadavg"] = "0.50 0.25 0.00 1/60 900\n";
  Object.assign(bench.world.ubus, { call: async () => null });
  expect((await sampleOf(bench)).resources).toEqual({ cpus: 1, load: [0.5, 0.25, 0] });
});
