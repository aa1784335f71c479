import { decodeText, encodeText } from "../text.ts";
import { malformed, unsendable } from "./error.ts";

/** A blob starts with a u32: this flag, an id in the next 7 bits, and a length in the last 24. */
export const EXTENDED = 0x80;
export const LENGTH_MASK = 0xffffff;
export const BLOB_HEADER = 4;

/** The length rounded up to where the next blob starts. */
export function padded(length: number): number {
  return (length + 3) & ~3;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The text up to its first NUL, which is all that a C string can hold. */
export function beforeNul(text: string): string {
  const nul = text.indexOf("\0");
  return nul < 0 ? text : text.slice(0, nul);
}

/** Reads the C string that fills `start` to `end`, its NUL included. */
export function readText(bytes: Uint8Array, start = 0, end = bytes.length): string {
  if (start === end || bytes[end - 1] !== 0) throw malformed("a string has no end");
  return decodeText(bytes.subarray(start, bytes.indexOf(0, start)));
}

/** Builds nested blobs in one growing buffer. Numbers are written big-endian, modulo their width. */
export class BlobWriter {
  #bytes = new Uint8Array(256);
  #view = viewOf(this.#bytes);
  #length = 0;

  /** Starts a blob; hand the result to `close`. */
  open(): number {
    return this.#claim(BLOB_HEADER);
  }

  /** `tag` is the blob's id, with `EXTENDED` added for a blobmsg. */
  close(start: number, tag: number): void {
    const length = this.#length - start;
    if (length > LENGTH_MASK) throw unsendable("a value is larger than 16 MiB");
    this.#view.setUint32(start, (tag << 24) | length);
    this.pad();
  }

  pad(): void {
    this.#claim(padded(this.#length) - this.#length);
  }

  u8(value: number): void {
    const at = this.#claim(1);
    this.#view.setUint8(at, value);
  }

  u16(value: number): void {
    const at = this.#claim(2);
    this.#view.setUint16(at, value);
  }

  u32(value: number): void {
    const at = this.#claim(4);
    this.#view.setUint32(at, value);
  }

  u64(value: bigint): void {
    const at = this.#claim(8);
    this.#view.setBigUint64(at, value);
  }

  double(value: number): void {
    const at = this.#claim(8);
    this.#view.setFloat64(at, value);
  }

  raw(bytes: Uint8Array): void {
    const at = this.#claim(bytes.length);
    this.#bytes.set(bytes, at);
  }

  /** Writes a C string. */
  text(text: string): void {
    this.raw(encodeText(beforeNul(text)));
    this.u8(0);
  }

  finish(): Uint8Array {
    return this.#bytes.slice(0, this.#length);
  }

  /** Appends zeros and says where they start. It may replace the buffer, so call it first. */
  #claim(size: number): number {
    const at = this.#length;
    this.#length += size;
    if (this.#length > this.#bytes.length) {
      const grown = new Uint8Array(Math.max(this.#length + 64, this.#bytes.length * 2));
      grown.set(this.#bytes);
      this.#bytes = grown;
      this.#view = viewOf(grown);
    }
    return at;
  }
}
