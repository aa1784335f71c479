import type { JsonObject } from "../configuration.ts";
import { type Fields, move, take, textOf } from "../render/fields.ts";
import { ENCRYPTION, ENCRYPTION_OPTION, PROTOCOL, RADIUS } from "../tables/wifi.ts";
import { objectOf, toFields } from "./draft.ts";

/** Takes the options that belong in an `encryption` object out of a Wi-Fi interface's fields. */
export function takeEncryption(wifi: Fields): JsonObject | undefined {
  const [mode = "", ...ciphers] = textOf(take(wifi, "encryption")).split("+");
  if (mode === "") return undefined;
  if (mode === "none") return { protocol: mode };
  const keys = [...wifi.keys()].filter((key) => ENCRYPTION_OPTION.test(key));
  const options: Fields = new Map();
  move(keys, wifi, options);
  const isWps = mode === "psk" && keys.some((key) => key.startsWith("wps_"));
  const protocol = isWps ? "wps" : textOf(PROTOCOL.read(mode));
  const hasRadius = protocol.includes("enterprise") && wifi.get("mode") === "access_point";
  const fields = toFields(options, ENCRYPTION, hasRadius ? RADIUS : undefined);
  if (hasRadius && fields.get("acct_secret") === fields.get("key")) fields.delete("acct_secret");
  if (mode.startsWith("wep")) fields.set("key", textOf(take(wifi, "key1")).replace(/^s:/, ""));
  if (!isWps) fields.set("cipher", ciphers.join("+") || "auto");
  return objectOf(fields.set("protocol", protocol));
}
