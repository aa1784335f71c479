import { gzipSync } from "node:zlib";

const TYPE_FLAGS = {
  file: "0",
  hardlink: "1",
  link: "2",
  device: "3",
  folder: "5",
  fifo: "6",
  pax: "x",
  "pax-global": "g",
  "gnu-name": "L",
} as const;

export interface Member {
  /** Written exactly as given, so that tests can build unsafe archives too. */
  readonly path: string;
  /** For a link, where it points. */
  readonly content: string | Uint8Array;
  readonly mode?: number | undefined;
  readonly type?: keyof typeof TYPE_FLAGS | undefined;
  /** Seconds since 1970. OpenWISP always sends 0. */
  readonly mtime?: number | undefined;
}

const BLOCK = 512;
const RECORD = 20 * BLOCK;

/** A tar.gz as OpenWISP makes them. The same members always give the same bytes. */
export function buildArchive(members: readonly Member[]): Buffer {
  return gzipSync(buildTar(members));
}

export function buildTar(members: readonly Member[]): Buffer {
  const body = Buffer.concat([...members.flatMap(withLongName), Buffer.alloc(2 * BLOCK)]);
  return padded(body, RECORD);
}

function withLongName(member: Member): Buffer[] {
  if (Buffer.byteLength(member.path) <= 100) return blocks(member);
  const content = paxRecord("path", member.path);
  return [...blocks({ path: "././@PaxHeader", content, type: "pax" }), ...blocks(member)];
}

/** A record starts with its own length, the digits of that length included. */
export function paxRecord(key: string, value: string): string {
  const rest = ` ${key}=${value}\n`;
  const bare = Buffer.byteLength(rest);
  return `${bare + String(bare + String(bare).length).length}${rest}`;
}

function blocks({ path, content, type = "file", mode = 0o644, mtime = 0 }: Member): Buffer[] {
  const isLink = type === "link" || type === "hardlink";
  const data = Buffer.from(isLink ? "" : content);
  const header = Buffer.alloc(BLOCK);
  const octal = (value: number, offset: number, digits: number): void => {
    header.write(`${value.toString(8).padStart(digits, "0")}\0`, offset);
  };
  header.write(path, 0, 100);
  octal(mode, 100, 7);
  octal(0, 108, 7);
  octal(0, 116, 7);
  octal(data.length, 124, 11);
  octal(mtime, 136, 11);
  header.fill(" ", 148, 156);
  header.write(TYPE_FLAGS[type], 156);
  if (isLink) Buffer.from(content).copy(header, 157, 0, 100);
  header.write("ustar\u000000", 257);
  const checksum = header.reduce((sum, byte) => sum + byte, 0);
  octal(checksum, 148, 6);
  return [header, padded(data, BLOCK)];
}

function padded(data: Buffer, unit: number): Buffer {
  return Buffer.concat([data], Math.ceil(data.length / unit) * unit);
}
