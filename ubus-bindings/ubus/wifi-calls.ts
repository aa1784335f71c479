/** Typed calls to rpcd's iwinfo and to hostapd, in the manner of calls.ts. */
import type { CallOptions, Ubus, UbusTable } from "./bus.ts";
import { flag, isTable, listOf, number, optionalRecord, record, text } from "./shape.ts";

const info = record({
  ssid: text,
  country: text,
  /** Such as `Master`, `Client`, `Ad-Hoc` or `Mesh Point`. */
  mode: text,
  channel: number,
  frequency: number,
  txpower: number,
  quality: number,
  quality_max: number,
  signal: number,
  noise: number,
  /** In kbit/s. */
  bitrate: number,
  htmode: text,
});
export type WifiInfo = ReturnType<typeof info>;

export async function wifiInfo(
  ubus: Ubus,
  device: string,
  options?: CallOptions,
): Promise<WifiInfo> {
  return info(await ubus.call("iwinfo", "info", { device }, options));
}

const peer = optionalRecord({
  mac: text,
  signal: number,
  signal_avg: number,
  noise: number,
  /** The throughput to expect, in kbit/s. */
  thr: number,
  authorized: flag,
  authenticated: flag,
  wme: flag,
  mfp: flag,
  /** Both ids are 16 bits, which decoding has read as signed. */
  "mesh llid": number,
  "mesh plid": number,
  "mesh plink": text,
  "mesh local PS": text,
  "mesh peer PS": text,
  "mesh non-peer PS": text,
  rx: optionalRecord({ ht: flag, vht: flag, he: flag }),
});
export type WifiPeer = NonNullable<ReturnType<typeof peer>>;

/** Those whom a device in any mode is associated with. */
export async function wifiPeers(
  ubus: Ubus,
  device: string,
  options?: CallOptions,
): Promise<WifiPeer[]> {
  return listOf(peer)((await ubus.call("iwinfo", "assoclist", { device }, options)).results);
}

const status = record({ status: text, ssid: text, freq: number, channel: number });
export type HostapdStatus = ReturnType<typeof status>;

export async function hostapdStatus(
  ubus: Ubus,
  device: string,
  options?: CallOptions,
): Promise<HostapdStatus> {
  return status(await ubus.call(`hostapd.${device}`, "get_status", {}, options));
}

export interface HostapdClients {
  readonly freq: number | undefined;
  /** By MAC address. There may be hundreds, so they are left as they came and not copied. */
  readonly clients: UbusTable;
}

export async function hostapdClients(
  ubus: Ubus,
  device: string,
  options?: CallOptions,
): Promise<HostapdClients> {
  // These are half of the reply.
  const lean = { ...options, omit: ["capabilities", "extended_capabilities"] };
  const { freq, clients } = await ubus.call(`hostapd.${device}`, "get_clients", {}, lean);
  return { freq: number(freq), clients: isTable(clients) ? clients : {} };
}
