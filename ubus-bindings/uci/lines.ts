import { decodeText, encodeText } from "../text.ts";

/**
 * Gives the next line with its newline, or undefined at the end. `held` is the number of bytes
 * already read for the statement that this line continues.
 */
export type LineReader = (held: number) => string | undefined;

/** Splits text into the lines that libuci would see. None of them holds a NUL. */
export function lineReader(text: string): LineReader {
  if (text.includes("\0")) return damagedLineReader(encodeText(text));
  let at = 0;
  return (): string | undefined => {
    if (at === text.length) return undefined;
    const start = at;
    at = text.indexOf("\n", start) + 1 || text.length;
    return text.slice(start, at);
  };
}

/**
 * For files with NUL bytes, as a power cut can leave them. libuci reads a line in pieces that fill
 * a doubling buffer, and a NUL hides the rest of its piece, newline included. So what the router's
 * services see depends on the size of that buffer, which this follows.
 */
function damagedLineReader(bytes: Uint8Array): LineReader {
  let at = 0;
  let capacity = 32;

  function visiblePiece(room: number): Uint8Array {
    const ahead = bytes.subarray(at, at + room);
    const piece = ahead.subarray(0, ahead.indexOf(0x0a) + 1 || ahead.length);
    at += piece.length;
    const nul = piece.indexOf(0);
    return nul < 0 ? piece : piece.subarray(0, nul);
  }

  return (held: number): string | undefined => {
    if (at === bytes.length) return undefined;
    if (held + 1 >= capacity) capacity *= 2;
    // The pieces are gathered over the bytes just consumed.
    const start = at;
    let length = 0;
    for (;;) {
      const piece = visiblePiece(capacity - held - length - 1);
      bytes.set(piece, start + length);
      length += piece.length;
      if (piece.length === 0 || bytes[start + length - 1] === 0x0a) break;
      capacity *= 2;
    }
    return decodeText(bytes.subarray(start, start + length));
  };
}
