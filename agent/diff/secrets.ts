/** The one rule for what is secret. In doubt, it masks. */
import type { UciValue } from "../../ubus-bindings/uci/model.ts";

export const MASK = "***";

const WORDS = "key|pass|pwd|psk|secret|token|communit|credential";
/** `r0kh` and `r1kh` hold the keys of 802.11r, and a webhook's URL is its password. */
const SECRET_NAME = new RegExp(
  `${WORDS}|r[01]kh|webhook|hash$|(?:pin|puk)(?:_?code)?\\d*$|(?:^|_)(?:pin|pw)(?:_|$)|_(?:auth|crypt)$`,
  "i",
);
/** Names that merely contain such a word. */
const PLAIN_NAME =
  /^(?:public_?key|consistent_key|hardware_id_key|(?:root)?passwordauth|ft_psk_generate_local|key_type|wpa_\w+_rekey|passive|bypass|passthrough)$/i;
/**
 * A secret inside a longer value: a URL's query, a daemon's raw arguments, or several lines, which
 * are a PEM block or other options that a stray quote has swallowed.
 */
const HOLDS_SECRET = new RegExp(
  `(?:${WORDS}|\\bpin|auth)[\\w-]{0,20}"?[=:]|\\b(?:password|passphrase|psk|secret|token|bearer)\\s|\\n`,
  "i",
);
/** belay's own URLs, whose query may be a token under any name. */
const OWN_URL = /^(?:(?:static_|topology_)?url|hosts)$/;

/** An option's value as it may be shown. A list keeps its length. */
export function masked(option: string, value: UciValue): UciValue {
  const isSecret = SECRET_NAME.test(option) && !PLAIN_NAME.test(option);
  const mask = (text: string): string => {
    const shown = isSecret ? MASK : maskedText(text);
    return OWN_URL.test(option) ? shown.replace(/\?.*/, `?${MASK}`) : shown;
  };
  return typeof value === "string" ? mask(value) : value.map(mask);
}

function maskedText(text: string): string {
  // A password may hold any character, so all from the first `//` to the last `@` goes.
  const [start, end] = [text.indexOf("//") + 2, text.lastIndexOf("@")];
  const rest = start > 1 && end > start ? text.slice(0, start) + MASK + text.slice(end) : text;
  return HOLDS_SECRET.test(rest) || /^[^\s:/@]+:[^\s/@]+@/.test(rest) ? MASK : rest;
}
