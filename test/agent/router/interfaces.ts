import type { NetworkInterface } from "../../../ubus-bindings/ubus/calls.ts";

/** An interface that is up, as netifd describes it. */
export function up(name: string, addresses: string[], more: object = {}): NetworkInterface {
  const held = (isIpv6: boolean) =>
    addresses.filter((address) => address.includes(":") === isIpv6).map((address) => ({ address }));
  return {
    interface: name,
    up: true,
    l3_device: `dev-${name}`,
    "ipv4-address": held(false),
    "ipv6-address": held(true),
    "ipv6-prefix-assignment": [],
    route: [],
    errors: [],
    ...more,
  } as NetworkInterface;
}
