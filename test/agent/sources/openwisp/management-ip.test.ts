import { expect, test } from "vitest";
import { managementIp } from "../../../../agent/sources/openwisp/management-ip.ts";
import { up } from "../../router/interfaces.ts";

const delegated = { "ipv6-prefix-assignment": [{ "local-address": { address: "fd00::1" } }] };

test.for([
  ["IPv4 before IPv6", [up("vpn", ["fd00::2", "10.8.0.2", "10.8.0.3"])], [], "10.8.0.2"],
  [
    "IPv6, but not link-local",
    [up("vpn", ["FE80::2", "febf::2", "2001:db8::2"])],
    [],
    "2001:db8::2",
  ],
  ["nothing for link-local alone", [up("vpn", ["fe80::2"])], [], undefined],
  ["an address from a delegated prefix", [up("vpn", [], delegated)], [], "fd00::1"],
  [
    "one of an alias on its device",
    [up("vpn", []), up("vpn6", ["fd00::6"], { l3_device: "dev-vpn" })],
    [],
    "fd00::6",
  ],
  [
    "one that only the kernel knows",
    [up("vpn", ["fd00::2"])],
    [["dev-vpn", "10.8.0.9"]],
    "10.8.0.9",
  ],
  [
    "a kernel device's, without netifd",
    undefined,
    [
      ["eth0", "10.0.0.1"],
      ["vpn", "10.8.0.9"],
    ],
    "10.8.0.9",
  ],
  ["nothing while it is down", [up("vpn", ["10.8.0.2"], { up: false })], [], undefined],
  ["nothing of another interface", [up("lan", ["10.0.0.1"])], [["eth0", "10.0.0.1"]], undefined],
])("gives %s", ([, interfaces, kernel, expected]) => {
  const addresses = () => kernel.map(([device, address]) => ({ device, address }));
  expect(managementIp({ addresses }, "vpn", interfaces)).toBe(expected);
});
