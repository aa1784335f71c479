import type { NetworkInterface } from "../../../ubus-bindings/ubus/calls.ts";
import { addressesOf } from "../../router/network.ts";
import type { World } from "../../world/world.ts";

/** The server cannot reach a link-local address, as it has no way to name the link. */
function isReachable(address: string): boolean {
  return !/^(?:fe[89ab][\da-f]:|::1?$|0\.0\.0\.0$)/i.test(address);
}

/** The first IPv4 address, else the first IPv6 one, of a UCI interface or a kernel device. */
export function managementIp(
  world: Pick<World, "addresses">,
  name: string | undefined,
  interfaces: readonly NetworkInterface[] = [],
): string | undefined {
  if (name === undefined) return undefined;
  const logical = interfaces.find((entry) => entry.interface === name);
  const device = logical?.l3_device ?? logical?.device ?? name;
  const sharing = interfaces.filter((entry) => entry !== logical && entry.l3_device === device);
  const candidates = [
    ...addressesOf(logical),
    ...sharing.flatMap(addressesOf),
    // A tunnel's address is often set by its own daemon, unknown to netifd.
    ...world.addresses().flatMap((held) => (held.device === device ? [held.address] : [])),
  ].filter(isReachable);
  return candidates.find((address) => !address.includes(":")) ?? candidates[0];
}
