/** Where an editor shows the character at `index`. */
export function position(text: string, index: number): string {
  const lines = text.slice(0, index).split(/\r\n?|\n/);
  return `line ${lines.length}, column ${(lines.at(-1) ?? "").length + 1}`;
}

/** Where the first byte that is not UTF-8 stands, if there is one. */
export function invalidByte(text: string): string | undefined {
  return text.isWellFormed() ? undefined : position(text, text.search(/\p{Surrogate}/u));
}
