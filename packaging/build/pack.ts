/**
 * The layout of belay.js, which agent/host/bundle.c reads:
 *
 *     //belay1 SIZE SUM                 of all that follows this line, as 8 hex digits each
 *     // NAME OFFSET SIZE SUM NAME …    the index, in hex; offsets count from the end of this line
 *     the entry module, as it is
 *     //every other module, with "//" before each of its lines
 *
 * So the file is one valid ES module, and the host compiles a part only when it is imported.
 */

export const ENTRY = "main.js";

/** `modules` maps names to source text, and includes ENTRY. */
export function pack(modules: ReadonlyMap<string, string>): Buffer {
  const entry = modules.get(ENTRY);
  if (entry === undefined) throw new Error(`the bundle has no ${ENTRY}`);
  const parts = new Map<string, Buffer>([[ENTRY, Buffer.from(`${entry.trimEnd()}\n`)]]);
  for (const [name, text] of modules) if (name !== ENTRY) parts.set(name, commentOut(name, text));

  let index = "//";
  let offset = 0;
  for (const [name, part] of parts) {
    index += ` ${name} ${offset.toString(16)} ${part.length.toString(16)} ${hex(checksum(part))}`;
    offset += part.length;
  }
  const body = Buffer.concat([Buffer.from(`${index}\n`), ...parts.values()]);
  return Buffer.concat([
    Buffer.from(`//belay1 ${hex(body.length)} ${hex(checksum(body))}\n`),
    body,
  ]);
}

function commentOut(name: string, text: string): Buffer {
  if (/[\r\u2028\u2029]/.test(text)) throw new Error(`${name} has a line break other than LF`);
  return Buffer.from(`//${text.trimEnd().replaceAll("\n", "\n//")}\n`);
}

/** 32-bit FNV-1a. It detects accidents, not tampering. */
function checksum(bytes: Buffer): number {
  let sum = 0x811c9dc5;
  for (const byte of bytes) sum = Math.imul(sum ^ byte, 0x01000193);
  return sum >>> 0;
}

function hex(value: number): string {
  return value.toString(16).padStart(8, "0");
}
