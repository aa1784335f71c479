import { expect, test } from "vitest";
import { addWifi } from "../lab/router/wifi.ts";
import { stationMac, stationMacs, WIFI_KEY, wifiDevice } from "../lab/router/wifi-replies.ts";
import { type ManagedRouter, startManagedRouter } from "./managed-router.ts";

interface Monitoring {
  data: { interfaces: { name: string; statistics?: { rx_bytes: number } }[] } | null;
  charts: { title: string; summary: Record<string, number | null> }[];
}

const GB = 1e9;

/** Waits until the latest sample shows this counter, and the device's charts have values. */
function stored(managed: ManagedRouter, device: string, rxBytes: number) {
  const look = async () => {
    const path = `monitoring/device/${managed.id}/?status=true&time=1d`;
    const { data, charts } = await managed.api.call<Monitoring>("GET", path);
    const byName = Object.fromEntries((data?.interfaces ?? []).map((one) => [one.name, one]));
    const summaries = Object.fromEntries(charts.map(({ title, summary }) => [title, summary]));
    const counted = summaries[`Traffic: ${device}`]?.download === rxBytes / GB;
    return byName[device]?.statistics?.rx_bytes === rxBytes && counted && { byName, summaries };
  };
  return managed.until(`${rxBytes} bytes on ${device}`, look);
}

test.concurrent("a dual-band access point's clients and traffic are charted", async (context) => {
  const managed = await startManagedRouter(context, { monitoring: { interval: 3 } });
  const band = { channel: 6, frequency: 2437, htmode: "HT20" };
  const low = wifiDevice("wlan0", {
    ...band,
    stations: stationMacs(2),
    received: GB,
    sent: 4 * GB,
  });
  const high = wifiDevice("wlan1", { stations: stationMacs(3, 2), received: 2 * GB, sent: 7 * GB });
  await addWifi(managed.router, [low, high]);
  await stored(managed, "wlan1", 7 * GB);
  high.sent += 2 * GB;
  high.received += GB;

  const { byName, summaries } = await stored(managed, "wlan1", 9 * GB);

  expect(byName.wlan0).toMatchObject({
    type: "wireless",
    wireless: { mode: "access_point", ssid: "Lab", tx_power: 23, bitrate: 866.7, ...band },
  });
  expect(byName.wlan1.wireless.clients.map(({ mac }) => mac)).toEqual(high.stations);
  expect(JSON.stringify(byName)).not.toContain(WIFI_KEY);
  // What the access point sent is what its clients downloaded.
  expect(summaries["Traffic: wlan0"]).toMatchObject({ download: 4, upload: 1 });
  expect(summaries["Traffic: wlan1"]).toMatchObject({ download: 9, upload: 3 });
  expect(summaries["WiFi clients: wlan0"]).toEqual({ wifi_clients: 2 });
  expect(summaries["WiFi clients: wlan1"]).toEqual({ wifi_clients: 3 });
  const sessions = await managed.api.call("GET", `monitoring/wifi-session/?device=${managed.id}`);
  expect(sessions).toMatchObject({ count: 5 });
});

test.concurrent("a mesh node's peers are stored as a map needs them", async (context) => {
  const managed = await startManagedRouter(context, { monitoring: { interval: 3 } });
  const traffic = { received: 5 * GB, sent: 2 * GB };
  const mesh = wifiDevice("mesh0", { mode: "mesh", stations: stationMacs(2), ...traffic });
  await addWifi(managed.router, [mesh]);

  const { byName, summaries } = await stored(managed, "mesh0", 5 * GB);

  const link = { mesh_plink: "ESTAB", mesh_llid: 65534, mesh_non_peer_ps: "ACTIVE", signal: -61 };
  expect(byName.mesh0).toMatchObject({
    mac: stationMac(0xff00),
    wireless: {
      mode: "802.11s",
      ssid: "Lab",
      channel: 36,
      clients: mesh.stations.map((mac) => ({ mac, ...link })),
    },
  });
  expect(summaries["Traffic: mesh0"]).toMatchObject({ download: 5, upload: 2 });
  expect(summaries["WiFi clients: mesh0"]).toEqual({ wifi_clients: 2 });
});
