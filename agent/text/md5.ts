import { md5 } from "@noble/hashes/legacy.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { encodeText } from "../../ubus-bindings/text.ts";
import { shortcuts } from "../world/shortcuts.ts";

/** For the checksums and keys that OpenWISP and OpenWrt define; it protects nothing. */
export function md5Hex(content: string | Uint8Array): string {
  const bytes = typeof content === "string" ? encodeText(content) : content;
  return bytesToHex(shortcuts.md5?.(bytes) ?? md5(bytes));
}
