import { canonicalText, encodeText } from "../text.ts";
import { type LineReader, lineReader } from "./lines.ts";
import { encodingAdvice, UciSyntaxError } from "./syntax-error.ts";

// Each pattern matches one character: a search costs no stack, however long the line.
const NOT_SPACE = /[^ \t-\r]/g;
const BLANK = /[ \t]/g;
const NOT_BLANK = /[^ \t]/g;
const BARE_STOP = /[ \t-\r'"\\#;]/g;
const DOUBLE_QUOTED_STOP = /["\\]/g;

/**
 * Reads the shell-like words of configuration and staging files. It stops on the same byte as
 * libuci after every word, because errors report that position and the oddities of `;` follow it.
 */
export class Scanner {
  private readonly text: string;
  private readonly read: LineReader;
  private line = "";
  private at = 0;
  /** Bytes of the earlier lines that `line` continues. */
  private held = 0;
  private newlines = 0;
  private startLine = 0;

  constructor(text: string) {
    this.text = text;
    this.read = lineReader(text);
  }

  /** Drops what is left of this line and returns the next one; undefined at the end. */
  nextLine(): string | undefined {
    this.startLine = this.newlines + 1;
    return this.load(0);
  }

  atLineEnd(): boolean {
    return this.at === this.line.length;
  }

  skipSpace(): void {
    this.at = this.find(NOT_SPACE, this.at);
  }

  /** The text up to the next space or tab, not yet consumed. Keywords know no quoting. */
  peekKeyword(): string {
    const start = this.find(NOT_BLANK, this.at);
    return this.line.slice(start, this.find(BLANK, start));
  }

  /** Consumes the keyword and the blank after it; false, without moving, if there is no blank. */
  skipKeyword(): boolean {
    const end = this.find(BLANK, this.find(NOT_BLANK, this.at));
    if (end === this.line.length) return false;
    this.at = end + 1;
    return true;
  }

  /** The next word, unquoted. Empty at a `;`, a comment or the end of the line. */
  word(): string {
    this.skipSpace();
    if (this.atLineEnd()) return "";
    if (this.line[this.at] === ";") {
      this.at++;
      return "";
    }
    const parts: string[] = [];
    let stop = this.copyUntil(BARE_STOP, parts);
    let bare = true;
    while (stop === "'" || stop === '"' || stop === "\\") {
      bare = false;
      this.at++;
      if (stop === "\\") this.escaped(parts);
      else this.quoted(stop, parts);
      stop = this.copyUntil(BARE_STOP, parts);
    }
    // A `;` that touches a wholly bare word hides the rest of the line, as a comment does.
    if (stop === "#" || (stop === ";" && bare)) this.line = this.line.slice(0, this.at);
    else if (stop !== ";" && stop !== "") this.at++;
    return canonicalText(parts.join(""));
  }

  /** An error at the current position. */
  error(reason: string): UciSyntaxError {
    const position = { line: this.newlines, byte: this.byte(), startLine: this.startLine };
    const advice = this.startLine === 1 ? encodingAdvice(this.text.slice(0, 4096)) : undefined;
    return new UciSyntaxError(reason, position, advice);
  }

  private quoted(quote: string, parts: string[]): void {
    for (;;) {
      const stop = this.copyUntil(quote === "'" ? /'/g : DOUBLE_QUOTED_STOP, parts);
      if (stop === "") {
        if (!this.load(this.byte())) throw this.error(`EOF with unterminated ${quote}`);
        continue;
      }
      this.at++;
      if (stop === quote) return;
      this.escaped(parts);
    }
  }

  /** After a backslash: the next character stands for itself, but a line ending joins lines. */
  private escaped(parts: string[]): void {
    const next = this.line.slice(this.at, this.at + 2);
    if (next === "" || next === "\n" || next === "\r\n") this.load(this.byte());
    else parts.push(this.line.charAt(this.at++));
  }

  /** Moves up to the next `stop` character and returns it; empty at the end of the line. */
  private copyUntil(stop: RegExp, parts: string[]): string {
    const end = this.find(stop, this.at);
    if (end > this.at) parts.push(this.line.slice(this.at, end));
    this.at = end;
    return this.line.charAt(end);
  }

  private find(character: RegExp, from: number): number {
    character.lastIndex = from;
    return character.test(this.line) ? character.lastIndex - 1 : this.line.length;
  }

  private byte(): number {
    return this.held + encodeText(this.line.slice(0, this.at)).length;
  }

  private load(held: number): string | undefined {
    const line = this.read(held);
    this.line = line ?? "";
    this.at = 0;
    this.held = held;
    if (this.line.endsWith("\n")) this.newlines++;
    return line;
  }
}
