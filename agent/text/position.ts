/** Where an editor shows the character at `index`. */
export function position(text: string, index: number): string {
  const before = text.slice(0, index).replace(/\r\n?/g, "\n");
  const breaks = before.length - before.replaceAll("\n", "").length;
  return `line ${breaks + 1}, column ${before.length - before.lastIndexOf("\n")}`;
}

/** Where the first byte that is not UTF-8 stands, if there is one. */
export function invalidByte(text: string): string | undefined {
  return text.isWellFormed() ? undefined : position(text, text.search(/\p{Surrogate}/u));
}
