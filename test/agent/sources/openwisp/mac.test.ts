import { expect, test } from "vitest";
import { chooseMac } from "../../../../agent/sources/openwisp/mac.ts";

const device = (name: string, more = {}) => ({ name, mac: name, random: false, up: true, ...more });
const randomEth0 = device("eth0", { random: true });

test.for([
  ["the wanted device, even if down", [device("br-lan"), device("eth0", { up: false })], "eth0"],
  ["the first that is up", [device("a", { up: false }), device("b"), device("c")], "b"],
  ["no lo or tap", [device("lo"), device("tap0"), device("wan")], "wan"],
  ["a fixed address over a random one", [randomEth0, device("wlan0", { up: false })], "wlan0"],
  [
    "no bridge with a port's random address",
    [device("br", { mac: "eth0" }), randomEth0, device("wan")],
    "wan",
  ],
])("picks %s", ([, candidates, name]) => {
  expect(chooseMac(candidates, "eth0")).toMatchObject({ device: { name }, stable: true });
});

test("a tap device that mac_interface names is used, as openwisp-config uses it", () => {
  expect(chooseMac([device("eth0"), device("tap0")], "tap0")?.device.name).toBe("tap0");
});

test("says when only random addresses are left, or none", () => {
  const candidates = [device("a", { random: true }), randomEth0];
  expect(chooseMac(candidates, "eth0")).toEqual({ device: randomEth0, stable: false });
  expect(chooseMac([device("lo")], "eth0")).toBeUndefined();
});
