import { vi } from "vitest";
import { collectSample, type Sample } from "../../../../agent/health/sample.ts";
import { parseUci } from "../../../../ubus-bindings/uci/parse.ts";
import { wirelessStatus } from "../../../lab/router/network-replies.ts";
import { wirelessConfig } from "../../../lab/router/wifi.ts";
import * as replies from "../../../lab/router/wifi-replies.ts";
import { Bench, settingsOf } from "../bench.ts";

/** A router with one Wi-Fi device, and every service that knows of it. */
export function routerWith(changes: Partial<replies.WifiDevice> = {}) {
  const device = replies.wifiDevice("wlan0", { stations: replies.stationMacs(1), ...changes });
  const bench = new Bench();
  bench.replies = {
    "network.device status": { [device.name]: replies.wifiDeviceStatus(device, 0) },
    "network.wireless status": wirelessStatus(parseUci("wireless", wirelessConfig([device]))),
    "iwinfo info": replies.iwinfoInfo(device),
    "iwinfo assoclist": replies.iwinfoAssoclist(device),
  };
  if (device.mode === "ap") {
    bench.replies[`hostapd.${device.name} get_status`] = replies.hostapdStatus(device);
    bench.replies[`hostapd.${device.name} get_clients`] = replies.hostapdClients(device);
  }
  return bench;
}

/** Makes the calls that match fail, or give `reply`. */
export function replace(bench: Bench, calls: RegExp, reply?: unknown) {
  for (const call of Object.keys(bench.replies)) if (calls.test(call)) bench.replies[call] = reply;
}

export const NEVER = new Promise(() => {});

/** The device as the server receives it. */
export async function deviceOf(bench: Bench) {
  let sample: Sample | undefined;
  void collectSample(bench.world, settingsOf()).then((taken) => {
    sample = taken;
  });
  // Loading the Wi-Fi code takes real time, in which the virtual clock must not run away.
  while (!(await bench.clock.advance(250, () => !!sample))) await vi.dynamicImportSettled();
  return JSON.parse(JSON.stringify(sample)).interfaces[0];
}
