import {
  type HostapdClients,
  hostapdClients,
  hostapdStatus,
  type WifiInfo,
} from "../../../ubus-bindings/ubus/wifi-calls.ts";
import type { World } from "../../world/world.ts";
import { ask } from "../ask.ts";
import type { Wireless } from "../model.ts";
import { count, tidyText, unlessEmpty } from "../values.ts";
import { channelOf } from "./channels.ts";
import { clientsOfHostapd, clientsOfPeers, whole } from "./clients.ts";
import { ACCESS_POINT, type Configured, modeName } from "./configured.ts";
import { openDriver } from "./driver.ts";

/** Undefined for a device that is on no channel. */
export async function collectDetails(
  world: World,
  name: string,
  configured: Configured,
): Promise<Wireless | undefined> {
  const mayServe = (configured.mode ?? ACCESS_POINT) === ACCESS_POINT;
  const [driver, served] = await Promise.all([
    openDriver(world, name),
    mayServe ? ask(world, (ubus, options) => hostapdClients(ubus, name, options)) : undefined,
  ]);
  const info = driver?.info ?? (mayServe ? await infoOfHostapd(world, name, served) : {});
  const details = describe(info, configured);
  if (!details) return undefined;

  const isAccessPoint = details.mode === ACCESS_POINT;
  const clients =
    isAccessPoint && served
      ? clientsOfHostapd(served.clients)
      : clientsOfPeers((await driver?.peers()) ?? [], isAccessPoint);
  const signal = details.signal ?? (details.mode === "station" ? clients[0]?.signal : undefined);
  return { ...details, signal, clients: unlessEmpty(clients) };
}

async function infoOfHostapd(
  world: World,
  name: string,
  served: HostapdClients | undefined,
): Promise<Partial<WifiInfo>> {
  const status = await ask(world, (ubus, options) => hostapdStatus(ubus, name, options));
  // While it scans, or listens for radar, hostapd names a channel that it is not yet serving.
  if ((status?.status ?? "ENABLED") !== "ENABLED") return {};
  const frequency = status?.freq ?? served?.freq;
  return {
    mode: "ap",
    ssid: status?.ssid,
    frequency,
    channel: status?.channel || channelOf(frequency),
  };
}

/** The server demands country, power and noise. Where nothing tells them, they go as 00 and 0. */
function describe(info: Partial<WifiInfo>, configured: Configured): Wireless | undefined {
  const mode = tidyText(modeName(info.mode) ?? configured.mode);
  const channel = count(info.channel);
  const frequency = count(info.frequency);
  if (!mode || !channel || !frequency) return undefined;
  return {
    mode,
    ssid: tidyText(info.ssid || configured.ssid) ?? "",
    channel,
    frequency,
    htmode: tidyText(configured.htmode ?? info.htmode),
    country: tidyText(info.country || configured.country) ?? "00",
    tx_power: whole(info.txpower ?? configured.txpower) ?? 0,
    noise: whole(info.noise) ?? 0,
    signal: whole(info.signal),
    quality: count(info.quality),
    quality_max: count(info.quality_max),
    bitrate: count(info.bitrate),
  };
}
