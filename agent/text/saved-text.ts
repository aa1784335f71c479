import { contains, decodeText } from "../../ubus-bindings/text.ts";

/** Code units per `String.fromCharCode` call, far below any engine's argument limit. */
const BATCH = 4096;

/**
 * Reads a text file however an editor saved it: UTF-8 or UTF-16, with or without a byte order
 * mark, with LF or CRLF. Where only some lines end in CRLF, those are content and are kept.
 */
export function decodeSavedText(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  const decoded = order ? decodeUtf16(bytes, order === "little") : decodeText(bytes);
  const text = decoded.startsWith("\ufeff") ? decoded.slice(1) : decoded;
  const endsLinesWithCrlf = contains(text, "\r\n") && !/(?:^|[^\r])\n/.test(text);
  return endsLinesWithCrlf ? text.replaceAll("\r\n", "\n") : text;
}

/** Without a mark, UTF-16 shows in the NUL beside the ASCII character that every format starts with. */
function utf16Order(bytes: Uint8Array): "little" | "big" | undefined {
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  const [first, second] = bytes.subarray(0, 2);
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "little";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "big";
  return undefined;
}

function decodeUtf16(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const units = new Uint16Array(bytes.length / 2).map((_, at) =>
    view.getUint16(2 * at, littleEndian),
  );
  const parts: string[] = [];
  for (let at = 0; at < units.length; at += BATCH) {
    parts.push(String.fromCharCode(...units.subarray(at, at + BATCH)));
  }
  // A lone surrogate would otherwise pass for an escaped byte.
  return parts.join("").toWellFormed();
}
