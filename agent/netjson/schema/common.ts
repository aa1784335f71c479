/** Rules for values that several areas share. */
import { integer, matching, type Schema } from "./words.ts";

export const PORT: Schema = integer(1, 65535);
export const COUNT: Schema = integer(0);
export const WORD: Schema = matching(/\S*/, "text without spaces");

export const DEVICE_NAME: Schema = matching(/\S{2,15}/, "2 to 15 characters without spaces");
export const NETWORK_NAME: Schema = matching(
  /[\w.-]{0,15}/,
  'at most 15 letters, digits, "_", "." or "-"',
);

const MAC_PATTERN = /(?:[\dA-Fa-f]{2}[:-]){5}[\dA-Fa-f]{2}/;
export const MAC: Schema = matching(MAC_PATTERN, 'a MAC address like "00:11:22:aa:bb:cc"');
export const MAC_OR_EMPTY: Schema = matching(
  new RegExp(`${MAC_PATTERN.source}|`),
  `${MAC.description}, or empty`,
);

export const HOST: Schema = matching(
  /(?!.*[^.]{64})[\dA-Za-z][\dA-Za-z.-]{1,255}/,
  'a host name of 2 or more letters, digits, "." or "-"',
);
export const SHORT_HOST: Schema = matching(
  /[\dA-Za-z][\dA-Za-z.-]{1,62}/,
  'a host name of 2 to 63 letters, digits, "." or "-"',
);

export const WIREGUARD_KEY: Schema = matching(/\S{0,44}/, "at most 44 characters without spaces");
