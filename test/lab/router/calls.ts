import { appendFileSync, readFileSync, statSync, writeFileSync } from "node:fs";

/** Quotes text as one word for a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * One timeline of everything that was run or announced on the router, a line each:
 * `init network reload`, `event system`, `hotplug pre-reload`, `hook post-reload-hook`.
 * It is a file outside the router's root, so scripts can add to it and power cuts spare it.
 */
export class CallLog {
  readonly #file: string;

  constructor(file: string) {
    this.#file = file;
    writeFileSync(file, "");
  }

  add(line: string): void {
    appendFileSync(this.#file, `${line}\n`);
  }

  /** A shell command that adds a line; the shell expands variables in `line`. */
  command(line: string): string {
    return `printf '%s\\n' "${line}" >> ${shellWord(this.#file)}`;
  }

  all(): string[] {
    return readFileSync(this.#file, "utf8").split("\n").slice(0, -1);
  }

  /** What follows `kind` in the lines that start with it. */
  of(kind: "init" | "event" | "hotplug" | "hook"): string[] {
    const lines = this.all().filter((line) => line.startsWith(`${kind} `));
    return lines.map((line) => line.slice(kind.length + 1));
  }

  /** Passes on each line that is added from now on. Returns the way to stop. */
  follow(listener: (line: string) => void): () => void {
    let size = statSync(this.#file).size;
    let seen = this.all().length;
    const timer = setInterval(() => {
      const now = statSync(this.#file).size;
      if (now === size) return;
      size = now;
      const lines = this.all().slice(seen);
      seen += lines.length;
      lines.forEach(listener);
    }, 20);
    return () => clearInterval(timer);
  }
}
