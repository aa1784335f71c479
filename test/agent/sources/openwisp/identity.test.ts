import { expect, test } from "vitest";
import { deviceKey, deviceName } from "../../../../agent/sources/openwisp/identity.ts";

test("the key is openwisp-config's", () => {
  expect(deviceKey("00:11:22:AA:BB:CC", "secret")).toBe("731bba8f12525ff22f9a358813125351");
});

test.for([
  ["roof", "LEDE", "roof"],
  ["openwrt-2", "LEDE", "openwrt-2"],
  ["lede", "LEDE", "lede"],
  ["LEDE", "LEDE", "the MAC"],
  ["oPeNwRt", "LEDE", "the MAC"],
  ["", "LEDE", "the MAC"],
  ["roof", "*", "the MAC"],
])("host name %j with default %j registers as %s", ([hostname, defaultHostname, name]) => {
  expect(deviceName(hostname, defaultHostname, "the MAC")).toBe(name);
});
