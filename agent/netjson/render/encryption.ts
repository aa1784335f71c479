import type { JsonObject } from "../configuration.ts";
import { PROTOCOL, RADIUS } from "../tables/wifi.ts";
import { type Fields, fieldsOf, textOf } from "./fields.ts";

/** The options of a `wifi-iface` section that an `encryption` object stands for. */
export function encryptionOptions(encryption: JsonObject, isAccessPoint: boolean): Fields {
  const { key, cipher, disabled } = encryption;
  const protocol = textOf(encryption.protocol ?? "none");
  if (disabled || protocol === "none") return fieldsOf({ encryption: "none" });
  const fields = fieldsOf(encryption, "protocol", "cipher", "disabled", "acct_server_port");
  const hasCipher = cipher && cipher !== "auto" && protocol.startsWith("wpa");
  fields.set("encryption", `${PROTOCOL.write(protocol)}${hasCipher ? `+${textOf(cipher)}` : ""}`);
  if (protocol.startsWith("wep")) {
    // `key` picks one of four slots, and "s:" marks a key as text rather than hexadecimal.
    fields.set("key", "1").set("key1", `${protocol === "wep_open" ? "s:" : ""}${textOf(key)}`);
  }
  if (!protocol.includes("enterprise")) return fields;
  // EAP-TLS has no inner authentication.
  if (encryption.eap_type === "tls") fields.delete("auth");
  if (!isAccessPoint) return fields;
  for (const [field, option] of RADIUS.rows) {
    if (encryption[field] !== undefined) fields.set(option, encryption[field]);
  }
  return fields.has("acct_secret") ? fields : fields.set("acct_secret", key);
}
