import { gzipSync } from "fflate";

/** A file or a symbolic link. The path is relative, and its folders are implied. */
export type Entry =
  | { readonly path: string; readonly mode: number; readonly content: Uint8Array }
  | { readonly path: string; readonly link: string };

const BLOCK = 512;
const NAME_FIELD = 100;

/**
 * The date of everything in an archive: `SOURCE_DATE_EPOCH`, else 1 January 2026. It must not lie
 * in the future, since a router sets its clock to the newest file under /etc.
 */
export function archiveTime(): number {
  const given = process.env.SOURCE_DATE_EPOCH;
  if (!given) return Date.UTC(2026, 0, 1) / 1000;
  if (!/^\d{1,10}$/.test(given)) throw new Error("SOURCE_DATE_EPOCH must be a number of seconds");
  return Number(given);
}

/** The entries and their folders, sorted, each name beginning with `top`. */
export function tarOfTree(entries: readonly Entry[], top = "./"): Buffer {
  const members = new Map<string, Entry | undefined>([[top, undefined]]);
  for (const entry of entries) {
    const name = top + entry.path;
    if (members.has(name)) throw new Error(`${entry.path} would be packed twice`);
    members.set(name, entry);
    for (const { index } of name.matchAll(/\//g)) members.set(name.slice(0, index + 1), undefined);
  }
  return tar([...members].sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** A GNU tar owned by root, in the order given. A name without an entry is a folder. */
export function tar(members: readonly (readonly [name: string, entry?: Entry])[]): Buffer {
  const blocks = members.flatMap(([name, entry]) => {
    if (entry === undefined) return [header(name, "5", 0o755)];
    if ("link" in entry) return [header(name, "2", 0o777, 0, entry.link)];
    const { mode, content } = entry;
    const padding = Buffer.alloc((BLOCK - (content.length % BLOCK)) % BLOCK);
    return [header(name, "0", mode, content.length), content, padding];
  });
  return Buffer.concat([...blocks, Buffer.alloc(2 * BLOCK)]);
}

/** Not Node's zlib, whose output depends on its version and on the CPU. */
export function gzip(bytes: Uint8Array): Buffer {
  return Buffer.from(gzipSync(bytes, { level: 9, mem: 12, mtime: 0 }));
}

function header(name: string, type: string, mode: number, size = 0, link = ""): Buffer {
  if (Math.max(Buffer.byteLength(name), Buffer.byteLength(link)) > NAME_FIELD) {
    throw new Error(`${name}: a name in an archive may have at most ${NAME_FIELD} bytes`);
  }
  const block = Buffer.alloc(BLOCK);
  const octal = (value: number, offset: number, digits: number): void => {
    block.write(`${value.toString(8).padStart(digits, "0")}\0`, offset);
  };
  block.write(name, 0);
  octal(mode, 100, 7);
  octal(0, 108, 7);
  octal(0, 116, 7);
  octal(size, 124, 11);
  octal(archiveTime(), 136, 11);
  block.write(`        ${type}${link}`, 148);
  block.write("ustar  ", 257);
  const checksum = block.reduce((sum, byte) => sum + byte, 0);
  octal(checksum, 148, 6);
  return block;
}
