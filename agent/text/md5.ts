import { md5 } from "@noble/hashes/legacy.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { encodeText } from "../../ubus-bindings/text.ts";

/** For the checksums and keys that OpenWISP and OpenWrt define; it protects nothing. */
export function md5Hex(content: string | Uint8Array): string {
  return bytesToHex(md5(typeof content === "string" ? encodeText(content) : content));
}
