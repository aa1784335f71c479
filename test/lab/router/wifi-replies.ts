/** What hostapd and rpcd's iwinfo answer, in the shapes of OpenWrt 24.10. */
import type { UbusTable } from "../../../ubus-bindings/ubus/bus.ts";

/** A radio with one network device. */
export interface WifiDevice {
  readonly name: string;
  readonly mode: "ap" | "sta" | "mesh" | "adhoc";
  readonly ssid: string;
  readonly channel: number;
  readonly frequency: number;
  readonly htmode: string;
  /** The MAC addresses of its clients or peers. */
  stations: readonly string[];
  /** Bytes, as the kernel counts them. */
  received: number;
  sent: number;
}

export const WIFI_KEY = "a passphrase that stays home";

const IWINFO_MODES = { ap: "Master", sta: "Client", mesh: "Mesh Point", adhoc: "Ad-Hoc" };

export function wifiDevice(name: string, changes: Partial<WifiDevice> = {}): WifiDevice {
  const radio = { channel: 36, frequency: 5180, htmode: "HE80" };
  return {
    name,
    mode: "ap",
    ssid: "Lab",
    ...radio,
    stations: [],
    received: 1000,
    sent: 9000,
    ...changes,
  };
}

/** The address of the nth made-up station. */
export function stationMac(index: number): string {
  return `02:c1:1e:00${index.toString(16).padStart(4, "0").replace(/../g, ":$&")}`;
}

export function stationMacs(count: number, first = 0): string[] {
  return Array.from({ length: count }, (_, index) => stationMac(first + index));
}

export function iwinfoInfo({ mode, ssid, channel, frequency }: WifiDevice): UbusTable {
  return {
    phy: "phy0",
    ssid,
    bssid: "02:BE:1A:00:01:00",
    country: "IT",
    mode: IWINFO_MODES[mode],
    channel,
    center_chan1: channel,
    frequency,
    frequency_offset: 0,
    txpower: 23,
    txpower_offset: 0,
    quality: 58,
    quality_max: 70,
    signal: -52,
    noise: -92,
    bitrate: 866_700,
    encryption: { enabled: true, wpa: [2], authentication: ["psk"], ciphers: ["ccmp"] },
    htmodes: ["HT20", "HT40", "VHT20", "VHT40", "VHT80", "HE20", "HE40", "HE80"],
    hwmodes: ["ac", "ax", "n"],
    hwmodes_text: "ac/ax/n",
    hwmode: "ax",
    htmode: "HE20",
    hardware: { id: [1, 2, 3, 4], name: "Sandbox radio" },
  };
}

export function iwinfoAssoclist({ mode, stations }: WifiDevice): UbusTable {
  const mesh = mode === "mesh";
  const power = mesh ? "ACTIVE" : "";
  const link = { packets: 9, bytes: 900n, ht: false, vht: true, he: false, mhz: 80, rate: 866_700 };
  const results = stations.map((mac) => ({
    mac: mac.toUpperCase(),
    signal: -61,
    signal_avg: -60,
    noise: -92,
    inactive: 10,
    connected_time: 500,
    thr: 400_000,
    authorized: true,
    authenticated: true,
    preamble: "long",
    wme: true,
    mfp: false,
    tdls: false,
    // 16 bits on the wire, where an id above 32767 reads as negative.
    "mesh llid": mesh ? -2 : 0,
    "mesh plid": mesh ? 77 : 0,
    "mesh plink": mesh ? "ESTAB" : "",
    "mesh local PS": power,
    "mesh peer PS": power,
    "mesh non-peer PS": power,
    rx: link,
    tx: link,
  }));
  return { results };
}

export function hostapdStatus({ ssid, channel, frequency }: WifiDevice): UbusTable {
  return { driver: "nl80211", status: "ENABLED", ssid, freq: frequency, channel, phy: "phy0" };
}

/** Every client is of the kind that hostapd says most about: one with VHT. */
export function hostapdClients({ frequency, stations }: WifiDevice): UbusTable {
  const streams = Object.fromEntries(
    [1, 2, 3, 4, 5, 6, 7, 8].map((n) => [`${n}ss`, n < 3 ? 9 : -1]),
  );
  const vht = { su_beamformee: true, mu_beamformee: false, mcs_map: { rx: streams, tx: streams } };
  const client = (index: number): UbusTable => ({
    auth: true,
    assoc: true,
    authorized: true,
    preauth: false,
    wds: false,
    wmm: true,
    ht: true,
    vht: true,
    he: false,
    wps: false,
    mfp: false,
    mbo: false,
    rrm: [115, 0, 0, 0, 0],
    extended_capabilities: [4, 0, 8, 0, 0, 0, 0, 64],
    aid: index + 1,
    bytes: { rx: 5_000_000_000n, tx: 70_000n },
    airtime: { rx: 1200n, tx: 3400n },
    packets: { rx: 4000, tx: 300 },
    rate: { rx: 86_670_000, tx: 65_000_000 },
    signal: -50 - (index % 30),
    capabilities: { vht },
  });
  const clients = Object.fromEntries(stations.map((mac, index) => [mac, client(index)]));
  return { freq: frequency, clients };
}

/** Its entry in `network.device status`. */
export function wifiDeviceStatus({ received, sent }: WifiDevice, index: number): UbusTable {
  const statistics = { rx_bytes: BigInt(received), tx_bytes: BigInt(sent), rx_crc_errors: 3n };
  const macaddr = stationMac(0xff00 + index);
  return { type: "Network device", present: true, up: true, mtu: 1500, macaddr, statistics };
}
