import { decodeText } from "../../ubus-bindings/text.ts";
import { Refusal } from "../problems/problem.ts";
import { damaged } from "./damaged.ts";
import { MEMBER_LIMIT } from "./limits.ts";

export interface TarMember {
  /** As stored, with any long name applied. Not yet checked. */
  readonly name: string;
  /** The type flag: `0` for a file, `5` for a folder. */
  readonly type: string;
  readonly mode: number;
  /** Whether its time is 0, as in all that OpenWISP renders. */
  readonly undated: boolean;
  readonly data: Uint8Array;
}

const BLOCK = 512;
const CHECKSUM_AT = 148;
const CHECKSUM_LENGTH = 8;

/** Reads ustar, PAX and GNU archives. Members are views into `tar`. Throws `Refusal`. */
export function readTar(tar: Uint8Array): TarMember[] {
  const members: TarMember[] = [];
  let extension: Extension = {};
  let at = 0;
  while (!isEnd(tar, at)) {
    const entry = readEntry(tar, at);
    at += BLOCK + Math.ceil(entry.data.length / BLOCK) * BLOCK;
    const more = extensionIn(entry);
    if (more === undefined) members.push({ ...entry, ...extension });
    extension = more ? { ...extension, ...more } : {};
    if (members.length > MEMBER_LIMIT) {
      const message = `The archive has too many members: the limit is ${MEMBER_LIMIT}.`;
      throw new Refusal("over-limit", message);
    }
  }
  return members;
}

/** The end must be marked and final, because a member that is missed would be undone. */
function isEnd(tar: Uint8Array, at: number): boolean {
  if (at + BLOCK > tar.length) throw damaged("its tar data is cut short");
  return tar[at] === 0 && !tar.subarray(at).some(Boolean);
}

function readEntry(tar: Uint8Array, at: number): TarMember {
  const header = tar.subarray(at, at + BLOCK);
  const mode = octal(header, 100, 8);
  const size = octal(header, 124, 12);
  const isSound = octal(header, CHECKSUM_AT, CHECKSUM_LENGTH) === checksum(header);
  if (!isSound || mode === undefined || size === undefined) {
    throw damaged(`there is no valid tar header at byte ${at}`);
  }
  if (at + BLOCK + size > tar.length) throw damaged("its tar data is cut short");
  // GNU tar has another magic, and uses the prefix's place for other things.
  const prefix = field(header, 257, 6) === "ustar" ? field(header, 345, 155) : "";
  return {
    name: (prefix && `${prefix}/`) + field(header, 0, 100),
    type: field(header, 156, 1) || "0",
    mode: mode & 0o7777,
    undated: octal(header, 136, 12) === 0,
    data: tar.subarray(at + BLOCK, at + BLOCK + size),
  };
}

function checksum(header: Uint8Array): number {
  let sum = CHECKSUM_LENGTH * 0x20;
  for (let at = 0; at < CHECKSUM_AT; at++) sum += header[at] as number;
  for (let at = CHECKSUM_AT + CHECKSUM_LENGTH; at < BLOCK; at++) sum += header[at] as number;
  return sum;
}

function field(bytes: Uint8Array, start: number, length: number): string {
  const whole = bytes.subarray(start, start + length);
  const end = whole.indexOf(0);
  return decodeText(end < 0 ? whole : whole.subarray(0, end));
}

function octal(header: Uint8Array, start: number, length: number): number | undefined {
  const digits = field(header, start, length).trim();
  return /^[0-7]*$/.test(digits) ? Number(`0o0${digits}`) : undefined;
}

/** What extension headers say about the next member. */
interface Extension {
  name?: string;
  type?: string;
}

/** Undefined when the entry is a member in its own right. */
function extensionIn({ type, data }: TarMember): Extension | undefined {
  if (type === "x") return readPax(data);
  if (type === "L") return { name: field(data, 0, data.length) };
  // A global PAX header, as from `git archive`, or the long target of a link.
  return type === "g" || type === "K" ? {} : undefined;
}

/** Each record is `LENGTH KEY=VALUE\n`, where the length counts the whole record in bytes. */
function readPax(data: Uint8Array): Extension {
  const extension: Extension = {};
  for (let at = 0; at < data.length; ) {
    const length = Number.parseInt(field(data, at, 10), 10);
    const text = length > 0 ? decodeText(data.subarray(at, at + length)) : "";
    const [start, key] = /^\d+ ([^=]+)=/.exec(text) ?? [];
    if (!start || !key || data[at + length - 1] !== 0x0a) throw damaged("a PAX header is faulty");
    if (key === "path") extension.name = text.slice(start.length, -1);
    if (key.startsWith("GNU.sparse.")) extension.type = "S";
    at += length;
  }
  return extension;
}
