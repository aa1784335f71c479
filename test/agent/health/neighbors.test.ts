import { spawnSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { collectNeighbors } from "../../../agent/health/neighbors.ts";
import { ipText } from "../../../agent/health/netlink/addresses.ts";
import { openSources } from "../../../agent/health/sources.ts";
import { install, launchProgram, sandbox } from "../host/harness.ts";
import { Bench } from "./bench.ts";
import { FakeKernel } from "./fake-kernel.ts";

const ARP = `IP address       HW type     Flags       HW address            Mask     Device
192.0.2.7        0x1         0x2         02:00:00:00:00:07     *        br-lan
192.0.2.8        0x1         0x0         00:00:00:00:00:00     *        br-lan
192.0.2          0x1         0x2         02:00:00:00:00:09     *        br-lan
`;
const FROM_ARP = [
  { ip: "192.0.2.7", mac: "02:00:00:00:00:07", interface: "br-lan" },
  { ip: "192.0.2.8", interface: "br-lan" },
];

function neighborsOf(netlink?: FakeKernel) {
  const bench = new Bench();
  bench.files["/proc/net/arp"] = ARP;
  bench.addDevice("br-lan", { ifindex: "7" });
  return bench.clock.run(collectNeighbors(openSources({ ...bench.world, netlink })));
}

test.for(["little", "big"])("a %s-endian kernel's neighbours are read", async (order) => {
  const kernel = new FakeKernel(order);
  const entry = (family: number, state: number, ip: string, mac = "", device = 7) =>
    Buffer.concat([
      Buffer.of(family, 0, 0, 0),
      kernel.int(device),
      kernel.int(state, 2),
      Buffer.alloc(2),
      kernel.attribute(2, Buffer.from(mac, "hex")),
      kernel.attribute(1, Buffer.from(ip, "hex")),
    ]);
  kernel.answer = ({ protocol, type, dump }) =>
    protocol === 0 && type === 30 && dump
      ? [
          entry(2, 0x02, "c0000201", "00a0b0c0d0ff"),
          entry(10, 0x20, "fe800000000000000000000000010002"),
          entry(2, 0x40, "e0000001", "01005e000001"),
          entry(2, 0x02, "c0000202", "00a0b0c0d0ff", 8),
          Buffer.of(2, 0, 0, 0),
        ]
      : 22;

  expect(await neighborsOf(kernel)).toEqual([
    { ip: "192.0.2.1", mac: "00:a0:b0:c0:d0:ff", interface: "br-lan", state: "REACHABLE" },
    { ip: "fe80::1:2", interface: "br-lan", state: "FAILED" },
  ]);
  expect(kernel.openSockets).toBe(0);
});

test.for([
  ["refuses", 1],
  ["is silent", undefined],
] as const)("the ARP table stands in when netlink %s", async ([, answer]) => {
  const kernel = new FakeKernel("big");
  kernel.answer = () => answer;
  expect(await neighborsOf(kernel)).toEqual(FROM_ARP);
  expect(kernel.openSockets).toBe(0);
});

test("an IPv6 address takes the short form that URLs give it", () => {
  const group = fc.constantFrom("0000", "0000", "0010", "0100", "fe80");
  const same = fc.property(fc.array(group, { minLength: 8, maxLength: 8 }), (groups) => {
    const text = ipText(Buffer.from(groups.join(""), "hex"));
    expect(`[${text}]`).toBe(new URL(`http://[${groups.join(":")}]`).host);
  });
  fc.assert(same, { seed: 1, numRuns: 500 });
});

test("a real kernel's table comes whole, and never under a root", async ({ skip }) => {
  const namespace = ["unshare", "--map-root-user", "--net", "sh", "-ec"];
  const link = "PATH=$PATH:/usr/sbin:/sbin; ip link add name lan index 7 type veth peer name far";
  const probe = spawnSync(namespace[0], [...namespace.slice(1), link]);
  skip(probe.status !== 0, "needs network namespaces, ip and veth");
  // Many more than one datagram holds.
  const many = Array.from({ length: 600 }, (_, n) => ({
    ip: `198.18.${n >> 8}.${n & 255}`,
    mac: "02:00:00:00:00:01",
    interface: "lan",
    state: "PERMANENT",
  }));
  const added = [...many, { ...many[0], ip: "2001:db8::1:0:0:5", state: "STALE" }];
  const add = ({ ip, mac, state }) =>
    `neigh add ${ip} lladdr ${mac} dev lan nud ${state.toLowerCase()}\n`;
  const root = sandbox({
    "sys/class/net/lan/ifindex": "7\n",
    "proc/net/arp": ARP,
    batch: `${added.map(add).join("")}neigh add 224.0.0.9 dev lan nud noarp\n`,
  });
  const program = await install(root, join(import.meta.dirname, "neighbors-driver.ts"));
  const script = `${link}; ip link set lan up; ip -batch "$1/batch"; exec "$0" "$1"`;

  const { stdout, stderr } = await launchProgram([...namespace, script, program, root]).ended;

  expect(stderr).toBe("");
  const { real, underRoot } = JSON.parse(stdout);
  const byIp = (list) => list.toSorted((a, b) => a.ip.localeCompare(b.ip));
  expect(byIp(real)).toEqual(byIp(added));
  expect(underRoot).toEqual(FROM_ARP);
});
