import type { UbusTable, UbusValue } from "../../../ubus-bindings/ubus/bus.ts";
import { isTable, text, unsigned } from "../../../ubus-bindings/ubus/shape.ts";
import type { WifiPeer } from "../../../ubus-bindings/ubus/wifi-calls.ts";
import type { Directions, WirelessClient } from "../model.ts";
import { mac, tidyText } from "../values.ts";

const [u32, u64] = [unsigned(32), unsigned(64)];

export function whole(value: UbusValue | undefined): number | undefined {
  return Number.isInteger(value) ? (value as number) : undefined;
}

/** Only these fields are passed on. A flag that the server needs is false unless hostapd sets it. */
export function clientsOfHostapd(table: UbusTable): WirelessClient[] {
  const clients: WirelessClient[] = [];
  for (const key of Object.keys(table)) {
    const given = table[key];
    const address = mac(key);
    if (!address || !isTable(given)) continue;
    const { rrm, he } = given;
    const hasRrm = Array.isArray(rrm) && rrm.length === 5 && rrm.every(Number.isInteger);
    clients.push({
      mac: address,
      auth: given.auth === true,
      assoc: given.assoc === true,
      authorized: given.authorized === true,
      preauth: given.preauth === true,
      wds: given.wds === true,
      wmm: given.wmm === true,
      ht: given.ht === true,
      vht: given.vht === true,
      he: typeof he === "boolean" ? he : undefined,
      wps: given.wps === true,
      mfp: given.mfp === true,
      aid: whole(given.aid),
      signal: whole(given.signal),
      rrm: hasRrm ? (rrm as number[]) : undefined,
      signature: tidyText(text(given.signature)),
      bytes: directions(given.bytes, u64),
      packets: directions(given.packets, u32),
      airtime: directions(given.airtime, u64),
      rate: directions(given.rate, u32),
    });
  }
  return clients;
}

function directions(value: UbusValue | undefined, read: typeof u32): Directions | undefined {
  if (!isTable(value)) return undefined;
  const rx = read(value.rx);
  const tx = read(value.tx);
  return rx === undefined || tx === undefined ? undefined : { rx, tx };
}

/** The driver knows nothing of WDS and WPS, without which an access point's sample is lost. */
export function clientsOfPeers(peers: WifiPeer[], ofAccessPoint: boolean): WirelessClient[] {
  const unknown = ofAccessPoint ? false : undefined;
  const linkId = (id?: number): number | undefined => (id === undefined ? id : id & 0xffff);
  return peers.flatMap((peer) => {
    const address = mac(peer.mac);
    if (!address) return [];
    return {
      mac: address,
      auth: peer.authenticated === true,
      authorized: peer.authorized === true,
      ht: peer.rx?.ht === true,
      vht: peer.rx?.vht === true,
      he: peer.rx?.he,
      wmm: peer.wme === true,
      mfp: peer.mfp === true,
      wds: unknown,
      wps: unknown,
      signal: whole(peer.signal),
      signal_avg: whole(peer.signal_avg),
      noise: whole(peer.noise),
      throughput: peer.thr === undefined ? undefined : whole(peer.thr * 1000),
      mesh_llid: linkId(peer["mesh llid"]),
      mesh_plid: linkId(peer["mesh plid"]),
      mesh_plink: tidyText(peer["mesh plink"]),
      mesh_local_ps: tidyText(peer["mesh local PS"]),
      mesh_peer_ps: tidyText(peer["mesh peer PS"]),
      mesh_non_peer_ps: tidyText(peer["mesh non-peer PS"]),
    };
  });
}
