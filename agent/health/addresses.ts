import type { NetworkInterface } from "../../ubus-bindings/ubus/calls.ts";
import type { DeviceAddress } from "../world/world.ts";
import type { Address } from "./model.ts";
import { ipAddress, tidyText } from "./values.ts";

type Family = Address["family"];
type Candidate = Partial<Pick<Address, "address" | "mask">>;

const LINK_LOCAL_OR_ULA = /^(?:fe[89ab].|f[cd]..):/;

/**
 * Each device's addresses: netifd's, which say how they were obtained, then any others that the
 * kernel has. None comes twice, which the server would refuse.
 */
export function addressesByDevice(
  interfaces: readonly NetworkInterface[],
  kernel: readonly DeviceAddress[],
): Map<string, Address[]> {
  const devices = new Map<string, Address[]>();
  const seen = new Set<string>();

  function add(
    device: string | undefined,
    candidate: Candidate,
    origin: Omit<Address, "address" | "mask">,
  ): void {
    const address = ipAddress(origin.family, candidate.address);
    const { mask } = candidate;
    if (!device || !address || mask === undefined) return;
    if (seen.has(`${device} ${address}`)) return;
    seen.add(`${device} ${address}`);
    const list = devices.get(device) ?? [];
    list.push({ ...origin, address, mask });
    devices.set(device, list);
  }

  for (const entry of interfaces) {
    const proto = tidyText(entry.proto)?.replace(/^dhcpv6$/, "dhcp") ?? "static";
    for (const family of ["ipv4", "ipv6"] as const) {
      const origin = { proto, family, gateway: gatewayOf(entry, family) };
      for (const candidate of assigned(entry, family)) add(entry.l3_device, candidate, origin);
    }
  }
  for (const { device, family, address, prefix } of kernel) {
    const proto = LINK_LOCAL_OR_ULA.test(address) ? "static" : "dhcp";
    add(device, { address, mask: prefix }, { proto, family });
  }
  return devices;
}

/** An address that netifd took from a delegated prefix is listed apart from the others. */
function assigned(entry: NetworkInterface, family: Family): Candidate[] {
  if (family === "ipv4") return entry["ipv4-address"];
  const delegated = entry["ipv6-prefix-assignment"].map((prefix) => prefix["local-address"] ?? {});
  return [...entry["ipv6-address"], ...delegated];
}

function gatewayOf(entry: NetworkInterface, family: Family): string | undefined {
  const anywhere = family === "ipv4" ? "0.0.0.0" : "::";
  const route = entry.route.find(
    ({ target, mask, nexthop }) => target === anywhere && !mask && nexthop !== anywhere,
  );
  return ipAddress(family, route?.nexthop);
}
