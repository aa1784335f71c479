import { type Radio, wirelessStatus } from "../../../ubus-bindings/ubus/calls.ts";
import type { World } from "../../world/world.ts";
import { ask } from "../ask.ts";
import type { Interface } from "../model.ts";
import type { Sources } from "../sources.ts";

/** Whether each Wi-Fi device was an access point at the last sample. */
const lastRoles = new WeakMap<World, Map<string, boolean>>();

/**
 * The interfaces with all that Wi-Fi adds to them. Only a router that has Wi-Fi loads the code for
 * it.
 */
export async function withWireless(
  sources: Sources,
  collecting: Promise<Interface[] | undefined>,
): Promise<Interface[] | undefined> {
  const { world } = sources;
  const [interfaces, radios = new Map<string, Radio>()] = await Promise.all([
    collecting,
    ask(world, wirelessStatus),
  ]);
  const roles = lastRoles.get(world) ?? new Map<string, boolean>();
  lastRoles.set(world, roles);
  const hasWifi = radios.size + roles.size > 0 || interfaces?.some((i) => i.type === "wireless");
  if (!interfaces || !hasWifi) return interfaces;
  const { addWireless } = await import("./interfaces.ts");
  return addWireless(sources, interfaces, radios, roles);
}

/** Whether the last sample has this device's rx and tx swapped. */
export function hasSwappedCounters(world: World, device: string): boolean {
  return lastRoles.get(world)?.get(device) === true;
}
