import fc from "fast-check";
import { expect, test } from "vitest";
import { dropFaults } from "../../../agent/health/check.ts";
import { fullSample } from "./full-sample.ts";

/** Puts a value at a path such as `/general/uptime`; undefined removes what is there. */
function put(sample, path: string, value: unknown) {
  const keys = path.split("/").slice(1);
  const last = keys.pop() ?? "";
  const holder = keys.reduce((outer, key) => outer[key], sample);
  if (value !== undefined) holder[last] = value;
  else if (Array.isArray(holder)) holder.splice(Number(last), 1);
  else delete holder[last];
  return sample;
}

const WIFI = "/interfaces/1/wireless";
const MODEM = "/interfaces/2/mobile";

test("a sound sample stays whole", () => {
  const sample = fullSample();
  expect(dropFaults(sample)).toEqual([]);
  expect(sample).toEqual(fullSample());
});

test.each<[string, unknown, string?]>([
  ["/general/uptime", null],
  ["/resources/cpus", 0],
  ["/resources/load", [1, 2]],
  ["/resources/load/1", Number.NaN, "/resources/load"],
  ["/resources/memory/total", 0, "/resources/memory"],
  ["/resources/memory/available", 1.5],
  ["/resources/disk", []],
  ["/resources/disk/0/label", "extra"],
  ["/resources/disk/0/used_bytes", "1", "/resources/disk"],
  ["/resources/cpu/idle", "1"],
  ["/interfaces", {}],
  ["/interfaces/0/name", "a\udcff", "/interfaces/0"],
  ["/interfaces/0/speed", 1000],
  ["/interfaces/0/statistics/collisions", 2 ** 64],
  ["/interfaces/0/statistics/tx_bytes", undefined, "/interfaces/0/statistics"],
  ["/interfaces/0/addresses/1/address", "fe80::1%eth0", "/interfaces/0/addresses/1"],
  [`${WIFI}/channel`, undefined, WIFI],
  [`${WIFI}/ssid`, "a\0b", WIFI],
  [`${WIFI}/clients/0/mac`, "02:00", `${WIFI}/clients/0`],
  [`${WIFI}/clients/0/wps`, undefined, `${WIFI}/clients/0`],
  [`${WIFI}/clients/0/wds`, null, `${WIFI}/clients/0`],
  [`${WIFI}/clients/1/rrm`, [0, 0]],
  [`${MODEM}/imei`, "--", MODEM],
  [`${MODEM}/operator_code`, "123", MODEM],
  [`${MODEM}/signal/lte/snr`, "--", `${MODEM}/signal/lte`],
  [`${MODEM}/signal/lte/ecio`, "--"],
  [`${MODEM}/signal/5g`, { rssi: -60 }],
  ["/dhcp_leases/0/expiry", 1e12, "/dhcp_leases/0"],
  ["/dhcp_leases/0/ip", "192.0.2.0/24", "/dhcp_leases/0"],
  ["/neighbors/0/mac", "00:00:00:00"],
])("%s as %j costs only the smallest part around it", (path, value, lost = path) => {
  const sample = put(fullSample(), path, value);
  expect(dropFaults(sample).at(-1)).toBe(lost);
  expect(sample).toEqual(put(fullSample(), lost, undefined));
});

test("a mesh peer needs neither wds nor wps", () => {
  const sample = put(
    put(fullSample(), `${WIFI}/mode`, "802.11s"),
    `${WIFI}/clients/0/wps`,
    undefined,
  );
  expect(dropFaults(sample)).toEqual([]);
});

test("a key with a slash or a tilde in it is found", () => {
  const sample = fullSample();
  sample.neighbors[0]["a/~1"] = 1;
  dropFaults(sample);
  expect(sample).toEqual(fullSample());
});

test("of any mix of good and bad items, exactly the good ones stay, in order", () => {
  fc.assert(
    fc.property(fc.array(fc.constantFrom("192.0.2.1", "fd00::1", "x", null)), (addresses) => {
      const neighbors = addresses.map((ip, index) => ({ ip, interface: `eth${index}` }));
      const good = neighbors.filter(({ ip }) => ip && ip !== "x");
      const sample = { ...fullSample(), neighbors };
      dropFaults(sample);
      expect(sample.neighbors).toEqual(good);
    }),
    { seed: 1 },
  );
});
