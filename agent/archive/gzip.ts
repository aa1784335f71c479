import { Inflate } from "fflate";
import { Refusal } from "../problems/problem.ts";
import { crc32 } from "./crc32.ts";
import { damaged } from "./damaged.ts";
import { sizeLimit, tooLarge } from "./limits.ts";

const HEADER = 10;
const TRAILER = 8;
const [HAS_CRC, HAS_EXTRA, HAS_NAME, HAS_COMMENT] = [2, 4, 8, 16];
/** No deflate stream expands more than this. */
const BEST_RATIO = 1032;
/** Input per step. It bounds what one step can inflate, to about half a MiB. */
const STEP = 512;
/** Twice the longest stored block: this much input with no output is past the stream's end. */
const LONGEST_SILENCE = 128 * 1024;

/** Unpacks one gzip stream, checked against its CRC and length. Throws `Refusal`. */
export function gunzip(bytes: Uint8Array, freeRam: number | undefined): Uint8Array {
  const body = bytes.subarray(headerLength(bytes));
  if (body.length <= TRAILER) throw damaged("its gzip data is cut short");
  const limit = sizeLimit("unpacked", freeRam);
  const declared = declaredSize(body);
  if (declared > limit) throw tooLarge("unpacked", declared, freeRam);

  let data = new Uint8Array(declared);
  const size = inflateInto(data, body, limit);
  if (size > limit) throw tooLarge("unpacked", size, freeRam);
  if (size !== declared) {
    // Either damage, or padding that hid the trailer. Only the latter earns a second pass.
    if (trailerCrcs(body, size).length === 0)
      throw damaged("its gzip data is cut short or altered");
    data = new Uint8Array(size);
    inflateInto(data, body, limit);
  }
  if (!trailerCrcs(body, size).includes(crc32(data))) throw damaged("its gzip CRC is wrong");
  return data;
}

function headerLength(bytes: Uint8Array): number {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b || bytes[2] !== 8) {
    throw new Refusal("bad-archive", "The archive is not a tar.gz: it has no gzip header.");
  }
  const flags = bytes[3] ?? 0;
  let at = HEADER;
  if (flags & HAS_EXTRA) at += 2 + (bytes[at] ?? 0) + 256 * (bytes[at + 1] ?? 0);
  for (const field of [HAS_NAME, HAS_COMMENT]) {
    if (flags & field) at = bytes.indexOf(0, at) + 1 || bytes.length;
  }
  return flags & HAS_CRC ? at + 2 : at;
}

/** Only a hint: a stream that is cut short ends in noise, and a bomb may lie. */
function declaredSize(body: Uint8Array): number {
  const size = uint32At(body, body.length - 4);
  return size <= body.length * BEST_RATIO ? size : 0;
}

/** The CRC of each possible trailer for `size` bytes. Some tars pad the stream with zeros. */
function trailerCrcs(body: Uint8Array, size: number): number[] {
  const padding = body.findLastIndex((byte) => byte !== 0) + 1;
  const crcs: number[] = [];
  const last = Math.min(padding + TRAILER, body.length);
  for (let end = Math.max(padding, TRAILER); end <= last; end++) {
    if (uint32At(body, end - 4) === size) crcs.push(uint32At(body, end - TRAILER));
  }
  return crcs;
}

/** Keeps what fits in `data` and only counts the rest. Stops as soon as it is past `limit`. */
function inflateInto(data: Uint8Array, body: Uint8Array, limit: number): number {
  let size = 0;
  let silence = 0;
  const inflate = new Inflate((chunk: Uint8Array): void => {
    if (size + chunk.length <= data.length) data.set(chunk, size);
    size += chunk.length;
    silence = chunk.length > 0 ? 0 : silence + STEP;
  });
  try {
    for (let at = 0; at < body.length && size <= limit && silence < LONGEST_SILENCE; at += STEP) {
      inflate.push(body.subarray(at, at + STEP));
    }
  } catch {
    throw damaged("its gzip data cannot be inflated");
  }
  return size;
}

function uint32At(bytes: Uint8Array, at: number): number {
  return new DataView(bytes.buffer, bytes.byteOffset).getUint32(at, true);
}
