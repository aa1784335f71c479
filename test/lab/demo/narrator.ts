const WIDTH = 92;
const STYLES = { bold: 1, dim: 2, red: 31, green: 32 } as const;

/** All that the demo prints. */
export class Narrator {
  readonly #colour = process.stdout.isTTY && !process.env.NO_COLOR;
  readonly #readLog: () => string;
  #logShown = 0;

  /** belay's own log is woven into the story, so that each line appears where it happened. */
  constructor(readLog: () => string) {
    this.#readLog = readLog;
  }

  heading(text: string): void {
    this.showLog();
    console.log(`\n${this.#style("bold", text)}`);
  }

  say(text: string): void {
    this.showLog();
    console.log(wrap(text, "   ", "   "));
  }

  /** Text to be read or pasted exactly as it is. */
  quote(text: string): void {
    const lines = text.trim().replaceAll("\t", "    ").split("\n");
    console.log(`\n${lines.map((line) => `       ${line}`.trimEnd()).join("\n")}\n`);
  }

  /** Makes a claim if it holds, and otherwise ends the demo. */
  verify(holds: boolean, claim: string): void {
    this.showLog();
    if (!holds) throw new Error(`Expected, but not so: ${claim}`);
    console.log(`   ${this.#style("green", "✓")} ${wrap(claim, "     ", "     ").trimStart()}`);
  }

  fail(text: string): void {
    console.error(`\n${this.#style("red", "✗")} ${text}`);
  }

  /** Prints the whole lines that belay has logged since the last time. */
  showLog(): void {
    const log = this.#readLog();
    const end = log.lastIndexOf("\n") + 1;
    const fresh = log.slice(this.#logShown, end).replace(/^belay: /gm, "");
    const lines = fresh.split("\n").slice(0, -1);
    this.#logShown = end;
    for (const line of lines) console.log(this.#style("dim", wrap(line, "   │ ", "   │   ")));
  }

  #style(style: keyof typeof STYLES, text: string): string {
    return this.#colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  }
}

function wrap(text: string, first: string, rest: string): string {
  const line = new RegExp(`\\S.{0,${WIDTH - rest.length - 1}}(?=\\s|$)|\\S+`, "g");
  return first + (text.replace(/\s+/g, " ").match(line) ?? []).join(`\n${rest}`);
}
