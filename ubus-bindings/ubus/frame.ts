import { BLOB_HEADER, BlobWriter, LENGTH_MASK, padded, readText, viewOf } from "./blob.ts";
import { malformed, unsendable } from "./error.ts";

export const MessageType = {
  Hello: 0,
  Status: 1,
  Data: 2,
  Ping: 3,
  Lookup: 4,
  Invoke: 5,
  AddObject: 6,
  RemoveObject: 7,
  Subscribe: 8,
  Unsubscribe: 9,
  Notify: 10,
} as const;

/** The id of ubusd's own object that registers listeners and sends events. */
export const EVENT_OBJECT = 1;

/** ubusd hangs up, with no status, on a frame whose blob is larger. */
export const MAX_BLOB = 1024 * 1024;

/** Version, type, seq and peer. One blob follows, holding the attributes. */
const FRAME_HEADER = 8;
const PREFIX = FRAME_HEADER + BLOB_HEADER;

/** `signature` and `data` are table members, still encoded. */
export interface Attributes {
  status?: number | undefined;
  objpath?: string | undefined;
  objid?: number | undefined;
  method?: string | undefined;
  objtype?: number | undefined;
  signature?: Uint8Array | undefined;
  data?: Uint8Array | undefined;
  target?: number | undefined;
  active?: boolean | undefined;
  noReply?: boolean | undefined;
  subscribers?: readonly number[] | undefined;
  user?: string | undefined;
  group?: string | undefined;
}

export interface Frame {
  readonly type: number;
  readonly seq: number;
  readonly peer: number;
  readonly attributes: Attributes;
}

type Reader<Value> = (payload: Uint8Array) => Value;
type Name = keyof Attributes;
type Row = { [N in Name]-?: readonly [N, Reader<Attributes[N]>] }[Name];

/** In the order of their ids, which start at 1. */
const ATTRIBUTES: readonly Row[] = [
  ["status", readU32],
  ["objpath", readText],
  ["objid", readU32],
  ["method", readText],
  ["objtype", readU32],
  ["signature", readRaw],
  ["data", readRaw],
  ["target", readU32],
  ["active", readFlag],
  ["noReply", readFlag],
  ["subscribers", readIds],
  ["user", readText],
  ["group", readText],
];

/** Writes the attributes in the order given. */
export function encodeFrame({ type, seq, peer, attributes }: Frame): Uint8Array {
  const writer = new BlobWriter();
  writer.u8(0);
  writer.u8(type);
  writer.u16(seq);
  writer.u32(peer);
  const start = writer.open();
  for (const name of Object.keys(attributes) as Name[]) {
    writeAttribute(writer, ATTRIBUTES.findIndex((row) => row[0] === name) + 1, attributes[name]);
  }
  writer.close(start, 0);
  const bytes = writer.finish();
  if (bytes.length > FRAME_HEADER + MAX_BLOB) throw unsendable("the message is larger than 1 MiB");
  return bytes;
}

function writeAttribute(writer: BlobWriter, id: number, value: Attributes[Name]): void {
  if (value === undefined) return;
  const start = writer.open();
  if (typeof value === "number") writer.u32(value);
  else if (typeof value === "string") writer.text(value);
  else if (typeof value === "boolean") writer.u8(Number(value));
  else if (value instanceof Uint8Array) writer.raw(value);
  else for (const item of value) writeAttribute(writer, 0, item);
  writer.close(start, id);
}

/** Decodes one whole frame, skipping unknown attributes. The result shares `bytes`. */
export function decodeFrame(bytes: Uint8Array): Frame {
  if (bytes.length < PREFIX || frameSize(bytes) !== bytes.length) {
    throw malformed("a frame has the wrong length");
  }
  const attributes: Record<string, unknown> = {};
  for (const [id, payload] of splitBlobs(bytes.subarray(PREFIX))) {
    const row = ATTRIBUTES[id - 1];
    if (row) attributes[row[0]] = row[1](payload);
  }
  const view = viewOf(bytes);
  return { type: view.getUint8(1), seq: view.getUint16(2), peer: view.getUint32(4), attributes };
}

function frameSize(prefix: Uint8Array): number {
  const length = viewOf(prefix).getUint32(FRAME_HEADER) & LENGTH_MASK;
  if (prefix[0] !== 0 || length < BLOB_HEADER) throw malformed("a frame has a bad header");
  if (length > MAX_BLOB) throw malformed("a frame is larger than 1 MiB");
  return FRAME_HEADER + length;
}

function splitBlobs(bytes: Uint8Array): [id: number, payload: Uint8Array][] {
  const view = viewOf(bytes);
  const blobs: [number, Uint8Array][] = [];
  for (let at = 0; at < bytes.length; ) {
    const header = at + BLOB_HEADER <= bytes.length ? view.getUint32(at) : 0;
    const end = at + (header & LENGTH_MASK);
    if (end < at + BLOB_HEADER || end > bytes.length) throw malformed("an attribute is cut short");
    blobs.push([(header >> 24) & 0x7f, bytes.subarray(at + BLOB_HEADER, end)]);
    at = padded(end);
  }
  return blobs;
}

function readU32(payload: Uint8Array): number {
  if (payload.length !== 4) throw malformed("a number has the wrong size");
  return viewOf(payload).getUint32(0);
}

function readRaw(payload: Uint8Array): Uint8Array {
  return payload;
}

function readFlag(payload: Uint8Array): boolean {
  return Boolean(payload[0]);
}

function readIds(payload: Uint8Array): number[] {
  return splitBlobs(payload).map(([, id]) => readU32(id));
}

/** Finds the frames in a stream whose reads split and merge them. Each byte is copied once. */
export class FrameReader {
  /** Only the prefix at first; the whole frame once the prefix has told its size. */
  #frame = new Uint8Array(PREFIX);
  #filled = 0;

  get midFrame(): boolean {
    return this.#filled > 0;
  }

  /** Yields the frames that these bytes complete. After it throws, the stream is beyond repair. */
  *read(bytes: Uint8Array): Generator<Frame> {
    for (let at = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + this.#frame.length - this.#filled);
      this.#frame.set(part, this.#filled);
      this.#filled += part.length;
      at += part.length;
      const frame = this.#frame;
      if (this.#filled < frame.length) return;
      const size = frameSize(frame);
      if (size > frame.length) {
        this.#frame = new Uint8Array(size);
        this.#frame.set(frame);
      } else {
        this.#frame = new Uint8Array(PREFIX);
        this.#filled = 0;
        yield decodeFrame(frame);
      }
    }
  }
}
