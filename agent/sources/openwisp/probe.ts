import type { Probe } from "../../transaction/contact.ts";
import type { World } from "../../world/world.ts";
import { type Device, fetchChecksum } from "./client.ts";
import { managementIp } from "./management-ip.ts";

/** Only a well-formed checksum counts, fetched with no connection or DNS answer kept from before. */
export function probeOf(world: World, device: Device): Probe {
  return (network) =>
    fetchChecksum(world, device, {
      managementIp: managementIp(world, device.management_interface, network?.interfaces),
      fresh: true,
    });
}
