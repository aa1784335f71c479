import fc from "fast-check";
import { expect, test, vi } from "vitest";
import type { Ubus, UbusTable } from "../../../ubus-bindings/ubus/bus.ts";
import {
  announceConfigChange,
  deviceStatus,
  interfaceDump,
  serviceList,
  systemBoard,
  systemInfo,
  wirelessStatus,
} from "../../../ubus-bindings/ubus/calls.ts";

function answering(reply: UbusTable): Ubus {
  return { call: vi.fn(async () => reply) } as unknown as Ubus;
}

const READS = [
  [systemBoard, "system", "board"],
  [systemInfo, "system", "info"],
  [interfaceDump, "network.interface", "dump"],
  [deviceStatus, "network.device", "status"],
  [wirelessStatus, "network.wireless", "status"],
  [serviceList, "service", "list"],
] as const;

test.each(READS)("%o asks %s for %s, within the caller's deadline", async (read, ...target) => {
  const ubus = answering({});
  await read(ubus, { timeout: 5 });
  expect(ubus.call).toHaveBeenCalledWith(...target, {}, { timeout: 5 });
});

test("a configuration change is announced as reload_config does it", async () => {
  const ubus = answering({});
  await announceConfigChange(ubus, "network");
  const event = { type: "config.change", data: { package: "network" } };
  expect(ubus.call).toHaveBeenCalledWith("service", "event", event, undefined);
});

test("fields of the wrong type are absent, and the others stay", async () => {
  const board = await systemBoard(answering({ model: "Acme X", kernel: 6, release: ["24.10"] }));
  expect(board).toStrictEqual({ model: "Acme X" });
});

test("unsigned numbers are not negative past their sign bit", async () => {
  const info = await systemInfo(answering({ localtime: -1294967296, load: [6553, 0, 1] }));
  expect(info).toStrictEqual({ localtime: 3_000_000_000, load: [6553, 0, 1] });
});

test("interfaces need a name, and always have their lists", async () => {
  const wan = { interface: "wan", up: true, "ipv4-address": [7, { address: "192.0.2.2" }] };
  const dump = await interfaceDump(answering({ interface: [null, { up: true }, wan] }));
  expect(dump).toMatchObject([{ up: true, "ipv4-address": [{ address: "192.0.2.2" }], route: [] }]);
  expect(await interfaceDump(answering({ interface: "wan" }))).toEqual([]);
});

test("a device may have any name, and its counters are plain numbers", async () => {
  const statistics = { rx_bytes: 2n ** 60n, tx_bytes: -(2n ** 63n), collisions: "--" };
  const devices = await deviceStatus(answering({ ["__proto__"]: { statistics }, broken: null }));
  expect([...devices.keys()]).toEqual(["__proto__"]);
  expect([...(devices.get("__proto__")?.statistics ?? [])]).toEqual([
    ["rx_bytes", 2 ** 60],
    ["tx_bytes", 2 ** 63],
  ]);
});

test("Wi-Fi keys do not come along", async () => {
  const interfaces = [{ ifname: "phy0-ap0", config: { ssid: "x", key: "secret" } }];
  const radios = await wirelessStatus(answering({ radio0: { interfaces } }));
  expect(radios.get("radio0")?.interfaces).toEqual([
    { ifname: "phy0-ap0", config: { ssid: "x", network: [] } },
  ]);
});

test("services come with their instances", async () => {
  const running = { running: true, pid: 7 };
  const services = await serviceList(answering({ belay: { instances: { a: running } }, idle: {} }));
  expect(services.get("belay")?.instances.get("a")).toEqual(running);
  expect(services.get("idle")?.instances.size).toBe(0);
});

test("no reply makes a typed call throw", async () => {
  const name = fc.constantFrom("interface", "interfaces", "instances", "statistics", "load");
  const reply = fc.object({ key: name, withBigInt: true, maxDepth: 4 });
  const property = fc.asyncProperty(reply, async (table) => {
    for (const [read] of READS) expect(await read(answering(table as UbusTable))).toBeDefined();
  });
  await fc.assert(property, { seed: 2 });
});
