import { expect, test } from "vitest";
import { channelOf } from "../../../../agent/health/wireless/channels.ts";
import { stationMac, stationMacs, WIFI_KEY } from "../../../lab/router/wifi-replies.ts";
import { deviceOf, NEVER, replace, routerWith } from "./router.ts";

const AS_COUNTED = { rx_bytes: 1000, tx_bytes: 9000, rx_crc_errors: 3 };
const SWAPPED = { rx_bytes: 9000, tx_bytes: 1000, rx_crc_errors: 3 };
const RADIO = { ssid: "Lab", channel: 36, frequency: 5180, htmode: "HE80" };
const FLAGS = { auth: true, authorized: true, vht: true, he: false, wmm: true, mfp: false };

test("an access point has its radio's values, hostapd's clients and swapped counters", async () => {
  const device = await deviceOf(routerWith());

  expect(device).toMatchObject({ type: "wireless", statistics: SWAPPED });
  expect(device.wireless).toEqual({
    ...RADIO,
    mode: "access_point",
    country: "IT",
    tx_power: 23,
    noise: -92,
    signal: -52,
    quality: 58,
    quality_max: 70,
    bitrate: 866_700,
    clients: [
      {
        ...FLAGS,
        mac: stationMac(0),
        assoc: true,
        preauth: false,
        ht: true,
        wds: false,
        wps: false,
        aid: 1,
        signal: -50,
        rrm: [115, 0, 0, 0, 0],
        bytes: { rx: 5e9, tx: 70_000 },
        airtime: { rx: 1200, tx: 3400 },
        packets: { rx: 4000, tx: 300 },
        rate: { rx: 86_670_000, tx: 65_000_000 },
      },
    ],
  });
});

test.for([
  ["sta", "station"],
  ["adhoc", "adhoc"],
  ["mesh", "802.11s"],
] as const)("in mode %s the peers are listed and the counters left alone", async ([mode, name]) => {
  const { statistics, wireless } = await deviceOf(routerWith({ mode }));

  expect(statistics).toEqual(AS_COUNTED);
  expect(wireless).toMatchObject({ ...RADIO, mode: name });
  const peer = { ...FLAGS, mac: stationMac(0), signal: -61, signal_avg: -60, throughput: 4e8 };
  expect(wireless.clients).toMatchObject([peer]);
  expect(wireless.clients[0].mesh_plink).toBe(mode === "mesh" ? "ESTAB" : undefined);
});

test("a mesh has its id for an SSID, and its links' ids have no sign", async () => {
  const bench = routerWith({ mode: "mesh", ssid: "backhaul" });
  replace(bench, /info$/, { mode: "Mesh Point", channel: 1, frequency: 2412 });
  expect((await deviceOf(bench)).wireless).toMatchObject({
    ssid: "backhaul",
    clients: [{ mesh_llid: 65534, mesh_plid: 77, mesh_non_peer_ps: "ACTIVE" }],
  });
});

test.for([
  ["missing", undefined],
  ["hung", NEVER],
  ["empty", {}],
  ["all nulls", { mode: null, channel: null, frequency: null }],
])("with iwinfo %s, hostapd and netifd describe an access point", async ([, reply]) => {
  const bench = routerWith();
  replace(bench, /^iwinfo/, reply);
  const { wireless } = await deviceOf(bench);
  expect(wireless).toMatchObject({ ...RADIO, mode: "access_point", country: "DE", noise: 0 });
  expect(wireless.clients).toHaveLength(1);
});

test("with hostapd hung, the driver's clients get the flags that the server needs", async () => {
  const bench = routerWith();
  replace(bench, /^hostapd/, NEVER);
  const { clients } = (await deviceOf(bench)).wireless;
  expect(clients).toMatchObject([{ mac: stationMac(0), wds: false, wps: false }]);
});

test("an access point that listens for radar has no details yet", async () => {
  const bench = routerWith();
  replace(bench, /^iwinfo/);
  replace(bench, /get_status/, { status: "DFS", freq: 5260, channel: 52 });
  expect(await deviceOf(bench)).not.toHaveProperty("wireless");
});

test.for([
  ["iwinfo and hostapd hang", /^iwinfo|^hostapd/, NEVER],
  ["its stopped device shows as a station", /^iwinfo/, { mode: "Client" }],
  ["netifd knows no radios", /wireless/, undefined],
  ["nothing knows of Wi-Fi", /wireless|^iwinfo|^hostapd/, undefined],
] as const)("an access point's counters stay swapped when %s", async ([, calls, reply]) => {
  const bench = routerWith();
  await deviceOf(bench);
  replace(bench, calls, reply);
  expect(await deviceOf(bench)).toMatchObject({ type: "wireless", statistics: SWAPPED });
});

test.for([
  ["phy0-ap0", SWAPPED],
  ["wlan0", SWAPPED],
  ["wlan1", AS_COUNTED],
] as const)("with no ubus from the start, %s is known by name or socket", async ([name, sent]) => {
  const bench = routerWith();
  replace(bench, /./);
  const counters = Object.entries(AS_COUNTED).map(([key, n]) => [`statistics/${key}`, `${n}`]);
  bench.addDevice(name, { uevent: "DEVTYPE=wlan", flags: "0x1", ...Object.fromEntries(counters) });
  bench.files["/var/run/hostapd/wlan0"] = "";
  expect((await deviceOf(bench)).statistics).toEqual(sent);
});

test("a device that becomes a station loses the swap", async () => {
  const bench = routerWith();
  await deviceOf(bench);
  bench.replies = routerWith({ mode: "sta" }).replies;
  expect((await deviceOf(bench)).statistics).toEqual(AS_COUNTED);
});

test("a malformed client or field is dropped alone, and no key gets through", async () => {
  const bench = routerWith();
  const odd = { rrm: [1, 2], signal: "weak", bytes: 4, psk: WIFI_KEY };
  const clients = { [stationMac(1)]: odd, [stationMac(2)]: null, "not a mac": {} };
  replace(bench, /get_clients/, { clients });

  const device = await deviceOf(bench);

  expect(device.wireless.clients).toHaveLength(1);
  const { mac, ...rest } = device.wireless.clients[0];
  expect([mac, ...new Set(Object.values(rest))]).toEqual([stationMac(1), false]);
  expect(JSON.stringify(bench.replies["network.wireless status"])).toContain(WIFI_KEY);
  expect(JSON.stringify([device, bench.log])).not.toContain(WIFI_KEY);
});

test("500 clients are sent whole", async () => {
  const stations = stationMacs(500);
  const { clients } = (await deviceOf(routerWith({ stations }))).wireless;
  expect(clients.map(({ mac }) => mac)).toEqual(stations);
});

test("a frequency gives its channel in every band", () => {
  const frequencies = [2412, 2472, 2484, 4920, 5180, 5885, 5935, 5955, 7115, 58320];
  expect(frequencies.map(channelOf)).toEqual([1, 13, 14, 184, 36, 177, 2, 1, 233, 1]);
});
