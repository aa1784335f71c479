import type { CallOptions, Ubus } from "../../../ubus-bindings/ubus/bus.ts";
import { Status, UbusError } from "../../../ubus-bindings/ubus/error.ts";
import {
  type WifiInfo,
  type WifiPeer,
  wifiInfo,
  wifiPeers,
} from "../../../ubus-bindings/ubus/wifi-calls.ts";
import type { World } from "../../world/world.ts";
import { ask } from "../ask.ts";

/** What a device's driver tells, in iwinfo's words. */
export interface Driver {
  readonly info: Partial<WifiInfo>;
  peers(): Promise<WifiPeer[] | undefined>;
}

/**
 * Through rpcd's iwinfo, or through nl80211 where that is missing. An iwinfo that is only late
 * may be stuck in the driver, and the daemon must not follow it there.
 */
export async function openDriver(world: World, name: string): Promise<Driver | undefined> {
  const infoOrMissing = (ubus: Ubus, options: CallOptions): Promise<WifiInfo | "missing"> =>
    wifiInfo(ubus, name, options).catch((error) => {
      if (error instanceof UbusError && error.status === Status.Timeout) throw error;
      return "missing";
    });
  const info = await ask(world, infoOrMissing);
  if (info === undefined) return undefined;
  // A reply that tells nothing is as good as none.
  if (info !== "missing" && (info.mode || info.channel)) {
    return { info, peers: () => ask(world, (ubus, options) => wifiPeers(ubus, name, options)) };
  }
  const { netlink, clock } = world;
  return netlink && (await import("./nl80211.ts")).openNl80211(netlink, clock, name);
}
