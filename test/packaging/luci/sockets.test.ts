import { expect, test } from "vitest";
import { socketsOf } from "../../../packaging/luci/view/ports/sockets.ts";

function sockets(board, devices, networks, more = {}) {
  return socketsOf({
    board,
    devices: new Map(Object.entries(devices)),
    interfaces: Object.entries(networks).map(([name, device]) => ({ interface: name, device })),
    switchVlans: [],
    switchLinks: new Map(),
    ...more,
  });
}

const carried = (found) =>
  found.map(({ label, networks }) =>
    [label, ...networks.map(({ network, tag }) => (tag ? `${network}@${tag}` : network))].join(" "),
  );

const DSA = { network: { wan: { device: "wan" }, lan: { ports: ["lan10", "lan2", "lan1"] } } };

test("DSA ports come in the order of their labels, each with its link", () => {
  const devices = {
    lan1: { carrier: true, speed: "2500F" },
    lan2: { carrier: true, speed: "10H" },
    wan: { carrier: false, speed: "-1F" },
  };
  expect(sockets(DSA, devices, {}).map(({ label, link }) => [label, link])).toEqual([
    ["lan1", { up: true, speed: 2500, halfDuplex: false }],
    ["lan2", { up: true, speed: 10, halfDuplex: true }],
    ["lan10", undefined],
    ["wan", { up: false, halfDuplex: false }],
  ]);
});

test("networks are followed through a filtering bridge and both kinds of VLAN device", () => {
  const devices = {
    "br-lan": {
      "bridge-members": ["lan1", "lan2", "lan10"],
      "bridge-vlans": [
        { id: 1, ports: ["lan1", "lan2:*\n"] },
        { id: 20, ports: ["lan2:t", "lan10:*"] },
      ],
    },
    tv: { parent: "wan", vid: 8 },
  };
  const networks = {
    lan: "br-lan.1",
    guest: "br-lan.20",
    wan: "wan.7",
    iptv: "tv",
    vpn: undefined,
  };
  expect(carried(sockets(DSA, devices, networks))).toEqual([
    "lan1 lan",
    "lan2 lan guest@20",
    "lan10 guest",
    "wan wan@7 iptv@8",
  ]);
});

const SWITCHED = {
  network: { lan: { device: "eth0.1" }, wan: { ifname: "eth0.2" } },
  switch: {
    switch0: {
      ports: [
        { num: 0, device: "eth0" },
        { num: 1, role: "wan" },
        { num: 2, role: "lan", index: 2 },
        { num: 3, role: "lan", index: 1 },
      ],
    },
  },
};

test("a swconfig switch shows its sockets and their VLANs, but not its way to the CPU", () => {
  const switchVlans = [
    { device: "switch0", vlan: "1", ports: "0t 2 3" },
    { device: "switch0", vlan: "2", vid: "35", ports: "0t 1 3t" },
    { device: "switch0", vlan: "9", ports: "2t 3t" },
  ];
  const devices = { "br-lan": { "bridge-members": ["eth0.1", "phy0-ap0"] } };
  const networks = { lan: "br-lan", wan: "eth0.35", stray: "eth0.9" };
  expect(carried(sockets(SWITCHED, devices, networks, { switchVlans }))).toEqual([
    "lan1 lan wan@35",
    "lan2 lan",
    "wan wan",
  ]);
});

test("a switch whose VLANs and links cannot be read claims nothing about them", () => {
  const [first] = sockets(SWITCHED, {}, { lan: "eth0.1" }, { switchVlans: undefined });
  expect(first).toMatchObject({ label: "lan1", link: undefined, networks: undefined });
});

test("an empty board, a modem and a bridge that holds itself give no false socket", () => {
  expect(sockets({}, {}, { lan: "eth0" })).toEqual([]);
  const board = { network: { lan: { ifname: "eth0 eth0.3" }, wwan: { device: "/dev/cdc-wdm0" } } };
  expect(carried(sockets(board, { br: { "bridge-members": ["br"] } }, { lan: "br" }))).toEqual([
    "eth0",
  ]);
});
