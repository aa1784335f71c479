/** What netifd says about the network, and what can be concluded from two such views. */
import {
  interfaceDump,
  type NetworkInterface,
  wirelessStatus,
} from "../../ubus-bindings/ubus/calls.ts";
import type { World } from "../world/world.ts";

/** Short, because a rollback's deadline can be late by this much. */
const NETIFD_CALL = { timeout: 1000 };

export interface Network {
  readonly interfaces: readonly NetworkInterface[];
  /** Interfaces and radios that are still being set up. */
  readonly pending: ReadonlySet<string>;
}

/** Undefined when netifd does not answer. */
export function readInterfaces({ ubus }: World): Promise<NetworkInterface[] | undefined> {
  return interfaceDump(ubus, NETIFD_CALL).catch(() => undefined);
}

export async function readNetwork(world: World): Promise<Network | undefined> {
  const [interfaces, radios] = await Promise.all([
    readInterfaces(world),
    wirelessStatus(world.ubus, NETIFD_CALL).catch(() => []),
  ]);
  if (!interfaces) return undefined;
  const pending = [
    ...interfaces.filter((entry) => entry.pending).map((entry) => entry.interface),
    ...[...radios].filter(([, radio]) => radio.pending).map(([name]) => `radio ${name}`),
  ];
  return { interfaces, pending: new Set(pending) };
}

/** What was pending before does not count: `wan6` often is for ever. */
export function isSettled(before: Network | undefined, now: Network | undefined): boolean {
  if (!now) return !before;
  return [...now.pending].every((name) => before?.pending.has(name));
}

/** IPv4 first. */
export function addressesOf(entry: NetworkInterface | undefined): string[] {
  if (!entry?.up) return [];
  const assigned = entry["ipv6-prefix-assignment"].map((prefix) => prefix["local-address"]);
  return [...entry["ipv4-address"], ...entry["ipv6-address"], ...assigned].flatMap((held) =>
    held?.address ? [held.address] : [],
  );
}

function gatewayOf(entry: NetworkInterface | undefined): string | undefined {
  return entry?.route.find((route) => route.mask === 0)?.nexthop;
}

/** What became of the interfaces that worked, uplinks first. */
export function describeDamage(before: Network | undefined, now: Network | undefined): string[] {
  if (!before || !now) return [];
  const isUplink = (entry: NetworkInterface): number => Number(gatewayOf(entry) !== undefined);
  return before.interfaces
    .toSorted((a, b) => isUplink(b) - isUplink(a))
    .flatMap((old) => {
      const current = now.interfaces.find((entry) => entry.interface === old.interface);
      const damage = damageTo(old, current);
      return damage ? [`${old.interface} ${damage}`] : [];
    });
}

function damageTo(old: NetworkInterface, now: NetworkInterface | undefined): string | undefined {
  const [oldAddress] = addressesOf(old);
  const addresses = addressesOf(now);
  if (oldAddress === undefined) return undefined;
  if (!now) return "lost its address (the interface is gone)";
  if (addresses.length === 0) {
    const code = now.errors[0]?.code;
    return code ? `lost its address (${code})` : "lost its address";
  }
  if (!addresses.includes(oldAddress)) return `went from ${oldAddress} to ${addresses[0]}`;
  const [oldGateway, gateway] = [gatewayOf(old), gatewayOf(now)];
  if (oldGateway === undefined || gateway === oldGateway) return undefined;
  return gateway
    ? `changed its gateway from ${oldGateway} to ${gateway}`
    : "lost its default route";
}
