import { shortcuts } from "../world/shortcuts.ts";

let table: Int32Array | undefined;

/** gzip's check value, which fflate neither checks nor exports. */
export function crc32(bytes: Uint8Array): number {
  if (shortcuts.crc32) return shortcuts.crc32(bytes);
  table ??= new Int32Array(256).map((_, byte) => tableEntry(byte));
  const entries = table;
  let crc = -1;
  for (let at = 0, end = bytes.length; at < end; at++) {
    crc = (entries[(crc ^ (bytes[at] as number)) & 0xff] as number) ^ (crc >>> 8);
  }
  return ~crc >>> 0;
}

function tableEntry(byte: number): number {
  let value = byte;
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  return value;
}
