import { each, FLAG, INTEGER, table } from "./table.ts";

export const RADIO = table(
  ["driver", "type"],
  ["tx_power", "txpower", INTEGER],
  [
    "channel",
    "channel",
    {
      write: (value) => value || "auto",
      read: (value) => (value === "auto" ? 0 : INTEGER.read(value)),
    },
  ],
  ["country", "country", { write: (value) => String(value).toUpperCase(), read: (value) => value }],
  ...each(FLAG, "disabled"),
  ...each(INTEGER, "channel_width"),
);

/** The default driver, and the only one that has `htmode`. */
export const MAC80211 = "mac80211";

export interface Standard {
  /** What `htmode` starts with; the channel's width follows. */
  readonly htmode?: string;
  /** Where the standard has one band only. */
  readonly band?: string;
  readonly hwmode?: string;
}

/** By `protocol`. Backwards, the first that fits counts. */
export const STANDARDS = new Map<unknown, Standard>([
  ["802.11g", { band: "2g", hwmode: "11g" }],
  ["802.11b", { band: "2g", hwmode: "11b" }],
  ["802.11a", { band: "5g", hwmode: "11a" }],
  ["802.11ad", { band: "60g" }],
  ["802.11n", { htmode: "HT" }],
  ["802.11ac", { htmode: "VHT", band: "5g", hwmode: "11a" }],
  ["802.11ax", { htmode: "HE" }],
]);

export const BAND_OF_HWMODE = new Map<unknown, string>([
  ["11a", "5g"],
  ["11b", "2g"],
  ["11g", "2g"],
]);

/** 5 GHz channels are multiples of 4 up to 144, and odd from 149; 6 GHz has the odd ones below. */
export function bandOfChannel(channel: number): string {
  if (channel <= 13) return "2g";
  return channel % 2 === 1 && channel < 149 ? "6g" : "5g";
}
