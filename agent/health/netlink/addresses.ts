/** The kernel's binary addresses, as text. Bytes of another length give undefined. */
import { viewOf } from "../../../ubus-bindings/ubus/blob.ts";

export function macText(bytes: Uint8Array | undefined): string | undefined {
  if (bytes?.length !== 6) return undefined;
  const view = viewOf(bytes);
  // A leading 1 keeps the zeros, and is then cut off.
  const digits = (2 ** 48 + view.getUint16(0) * 2 ** 32 + view.getUint32(2)).toString(16);
  return digits.slice(1).match(/../g)?.join(":");
}

/** IPv6 comes in the short form of RFC 5952. */
export function ipText(bytes: Uint8Array | undefined): string | undefined {
  if (bytes?.length === 4) return bytes.join(".");
  if (bytes?.length !== 16) return undefined;
  const view = viewOf(bytes);
  const full = [0, 2, 4, 6, 8, 10, 12, 14].map((at) => view.getUint16(at).toString(16)).join(":");
  const zeros = full.match(/\b0(?::0)+\b/g)?.reduce((a, b) => (b.length > a.length ? b : a));
  return zeros ? full.replace(new RegExp(`:?\\b${zeros}\\b:?`), "::") : full;
}
