import {
  type Case,
  chosenBy,
  type Fields,
  FLAG,
  INTEGER,
  matching,
  oneOf,
  type Schema,
  TEXT,
  text,
  when,
} from "./words.ts";

function steps(first: number, last: number, step: number): number[] {
  return Array.from({ length: (last - first) / step + 1 }, (_, index) => first + index * step);
}

const AUTO = 0;
const CHANNELS_2G = steps(1, 13, 1);
const CHANNELS_5G = [...steps(36, 64, 4), ...steps(100, 144, 4), ...steps(149, 177, 4)];
const CHANNELS_6G = [...steps(37, 65, 4), ...steps(101, 145, 4)];
const CHANNELS_60G = [...steps(1, 6, 1), ...steps(9, 13, 1), ...steps(17, 20, 1), 25, 26, 27];

const ON_2G: Fields = { channel: oneOf(AUTO, ...CHANNELS_2G) };
const ON_5G: Fields = { channel: oneOf(AUTO, ...CHANNELS_5G) };
const NARROW: Fields = { channel_width: oneOf(20) };
const WIDE: Fields = { channel_width: oneOf(20, 40, 80, 160) };

/** Where a protocol has several bands, `band`, `channel` and `hwmode` must agree. */
const AGREEMENT: readonly Case[] = [
  when("band", ["2g"], { ...ON_2G, hwmode: oneOf("11g") }),
  when("band", ["5g"], { ...ON_5G, hwmode: oneOf("11a") }),
  when("band", ["6g"], { channel: oneOf(...CHANNELS_6G) }),
  when("channel", CHANNELS_2G, { hwmode: oneOf("11g") }),
  when("channel", CHANNELS_5G, { hwmode: oneOf("11a") }),
  when("channel", [AUTO], { hwmode: oneOf("11g", "11a") }),
];

/** ISO 3166 codes by their first letter, as OpenWISP knows them, and 00 for the whole world. */
const COUNTRY = matching(
  /00|A[DEFGILMNOQRSTUWXZ]|B[ABDEFGHIJMNORSTVWYZ]|C[ACDFGHIKLMNORSUVXYZ]|D[EJKMOZ]|E[CEGHRST]|F[IJKMOR]|G[ABDEFGHILMNPQRSTUWY]|H[KMNRTU]|I[DELMNOQRST]|J[EMOP]|K[EGHIMNPRWYZ]|L[ABCIKRSTUVY]|M[ACDGHKLMNOPQRSTUVWXYZ]|N[ACEFGILOPRUZ]|OM|P[AEFGHKLMNRSTWY]|QA|R[EOUW]|S[ABCDEGHIJKLMNORTVYZ]|T[CDFGHJKLMNORTVWZ]|U[AGMSYZ]|V[ACEGINU]|W[FS]|Y[ET]|Z[AMW]/,
  'a country code in capitals, like "DE", or "00"',
);

export const RADIO: Schema = chosenBy(
  "protocol",
  {
    "name!": text(3),
    "channel! channel_width! tx_power": INTEGER,
    phy: TEXT,
    country: COUNTRY,
    disabled: FLAG,
    driver: oneOf("mac80211", "atheros", "ath5k", "ath9k", "broadcom"),
  },
  when("protocol", ["802.11a"], { ...ON_5G, ...NARROW }),
  when("protocol", ["802.11b", "802.11g"], { ...ON_2G, ...NARROW }),
  when(
    "protocol",
    ["802.11n"],
    {
      channel: oneOf(AUTO, ...CHANNELS_2G, ...CHANNELS_5G),
      channel_width: oneOf(20, 40),
      band: oneOf("2g", "5g"),
    },
    ...AGREEMENT,
  ),
  when("protocol", ["802.11ac"], { ...ON_5G, ...WIDE, band: oneOf("5g"), hwmode: oneOf("11a") }),
  when(
    "protocol",
    ["802.11ax"],
    {
      channel: oneOf(AUTO, ...CHANNELS_2G, ...CHANNELS_5G, ...CHANNELS_6G),
      ...WIDE,
      band: oneOf("2g", "5g", "6g"),
    },
    ...AGREEMENT,
  ),
  when("protocol", ["802.11ad"], { channel: oneOf(...CHANNELS_60G), ...WIDE, band: oneOf("60g") }),
);
