/**
 * The layout of belay.js, which agent/host/bundle.c reads:
 *
 *     //belay2 SIZE SUM     of all that follows this line, as 8 hex digits each
 *     the entry module, on one line
 *     //every other module, on a line each
 *
 * A module's name is its place among them, from "0". So the file is one valid ES module that needs
 * no index, and the host compiles a part only when it is imported.
 */
export function pack(modules: readonly string[]): Buffer {
  const broken = modules.findIndex((text) => /[\n\r\u2028\u2029]/.test(text));
  if (broken >= 0) throw new Error(`part ${broken} has a line break, as String.raw would keep`);
  const body = Buffer.from(`${modules.join("\n//")}\n`);
  return Buffer.concat([
    Buffer.from(`//belay2 ${hex(body.length)} ${hex(checksum(body))}\n`),
    body,
  ]);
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
