/// <reference lib="es2024.string" />

// Bytes as strings, without loss: UTF-8, with each invalid byte B (always 0x80 or above) held as
// the lone surrogate U+DC00+B. Valid UTF-8 never decodes to a lone surrogate, so nothing collides.

declare const TextDecoder: new (
  label: "utf-8",
  options: { fatal: boolean; ignoreBOM: boolean },
) => { decode(bytes: Uint8Array): string };
declare const TextEncoder: new () => { encode(text: string): Uint8Array };

const ESCAPE = 0xdc00;
/** Code points per `String.fromCodePoint` call, far below any engine's argument limit. */
const BATCH = 4096;

// Made on first use, so the host may install the globals after this module has loaded.
let decoder: InstanceType<typeof TextDecoder> | undefined;
let encoder: InstanceType<typeof TextEncoder> | undefined;

/** Reads any bytes as text that `encodeText` turns back into the same bytes. A BOM is kept. */
export function decodeText(bytes: Uint8Array): string {
  decoder ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  try {
    return decoder.decode(bytes);
  } catch {
    return decodeInvalid(bytes);
  }
}

/**
 * The inverse of `decodeText`. Any other lone surrogate becomes U+FFFD, so text from JSON cannot
 * smuggle an ASCII quote or newline past an escaper as U+DC27 or U+DC0A.
 */
export function encodeText(text: string): Uint8Array {
  encoder ??= new TextEncoder();
  if (text.isWellFormed()) return encoder.encode(text);
  return restoreInvalid(text, encoder.encode(text.toWellFormed()));
}

/** The form that `decodeText` gives: invalid bytes that were joined may now make a character. */
export function canonicalText(text: string): string {
  return text.isWellFormed() ? text : decodeText(encodeText(text));
}

/** `includes` for a whole file: the engine's `split` searches several times faster. */
export function contains(text: string, part: string): boolean {
  return text.split(part, 2).length > 1;
}

function decodeInvalid(bytes: Uint8Array): string {
  const parts: string[] = [];
  for (let at = 0; at < bytes.length; ) {
    const points: number[] = [];
    while (at < bytes.length && points.length < BATCH) {
      const lead = bytes[at] as number;
      const point = lead < 0x80 ? lead : sequenceAt(bytes, at, lead);
      points.push(point < 0 ? ESCAPE + lead : point);
      at += point < 0x80 ? 1 : utf8Width(point);
    }
    parts.push(String.fromCodePoint(...points));
  }
  return parts.join("");
}

/** The code point of the multi-byte sequence at `at`, or -1 if it is not valid UTF-8. */
function sequenceAt(bytes: Uint8Array, at: number, lead: number): number {
  if (lead < 0xc2 || lead > 0xf4) return -1;
  const width = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  let point = lead & (0x7f >> width);
  for (let next = at + 1; next < at + width; next++) {
    const byte = bytes[next] ?? 0;
    if ((byte & 0xc0) !== 0x80) return -1;
    point = (point << 6) | (byte & 0x3f);
  }
  const isScalar = point <= 0x10ffff && (point < 0xd800 || point > 0xdfff);
  return isScalar && utf8Width(point) === width ? point : -1;
}

/** The encoder spent three bytes on each lone surrogate; shrinks the escapes to one, in place. */
function restoreInvalid(text: string, bytes: Uint8Array): Uint8Array {
  let from = 0;
  let to = 0;
  for (let at = 0; at < text.length; at++) {
    const point = text.codePointAt(at) as number;
    const end = from + utf8Width(point);
    if (point >= ESCAPE + 0x80 && point <= ESCAPE + 0xff) bytes[to++] = point - ESCAPE;
    else while (from < end) bytes[to++] = bytes[from++] as number;
    from = end;
    if (point > 0xffff) at++;
  }
  return bytes.slice(0, to);
}

function utf8Width(point: number): number {
  if (point < 0x80) return 1;
  if (point < 0x800) return 2;
  return point < 0x10000 ? 3 : 4;
}
