export interface UciPosition {
  /** As libuci counts: the newlines read so far, so one too few on an unterminated last line. */
  line: number;
  /** As libuci counts: from the start of the statement's first line, across continuations. */
  byte: number;
  /** The line, from 1, where the faulty statement begins: where a person should look. */
  startLine: number;
}

/** Text that libuci refuses. The message quotes none of it, because values may be secret. */
export class UciSyntaxError extends Error implements UciPosition {
  override readonly name = "UciSyntaxError";
  /** libuci's own words, such as `too many arguments`. */
  readonly reason: string;
  readonly line: number;
  readonly byte: number;
  readonly startLine: number;

  constructor(reason: string, { line, byte, startLine }: UciPosition, advice?: string) {
    const start = startLine === line ? "" : `, in the statement that begins on line ${startLine}`;
    const cure = advice === undefined ? "" : `; ${advice}`;
    super(`Parse error (${reason}) at line ${line}, byte ${byte}${start}${cure}`);
    this.reason = reason;
    this.line = line;
    this.byte = byte;
    this.startLine = startLine;
  }
}

/** What to change, when the way an editor saved `text` explains why libuci refuses it. */
export function encodingAdvice(text: string): string | undefined {
  if (/^(\udcff\udcfe|\udcfe\udcff)/.test(text)) return "the file is UTF-16: save it as UTF-8";
  if (text.startsWith("\ufeff")) return "save the file without its byte order mark";
  if (!text.includes("\n") && text.includes("\r")) return "save the file with LF line endings";
  return undefined;
}
