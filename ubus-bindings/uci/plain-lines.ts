import { addItem, addOption, type PackageBuilder } from "./builder.ts";
import { isSectionName } from "./names.ts";

/** What precedes a line's first quote: the keyword, and the option's name or the section's type. */
export interface Head {
  keyword: string;
  word: string;
}

const HEAD = /^[ \t]*(?:(option|list) (\w+) |config ([\w-]+)[ \n])$/;
const MAX_HEAD_LENGTH = 128;
const MAX_HEADS = 1024;

/**
 * The parser's fast path, for lines as `uci commit` and controllers write them. A file repeats a
 * few heads, such as `\toption proto `, so each is matched once and from then on looked up.
 */
export class PlainLines {
  private readonly heads = new Map<string, Head>();

  /** Adds the line to `builder`, or returns false untouched if it needs the full parser. */
  take(line: string, builder: PackageBuilder): boolean {
    const quote = line.indexOf("'");
    let before = line;
    let value = "";
    if (quote >= 0) {
      const close = line.length - 2;
      if (line.indexOf("'", quote + 1) !== close || line[close + 1] !== "\n") return false;
      before = line.slice(0, quote);
      value = line.slice(quote + 1, close);
    }
    const head = this.heads.get(before) ?? this.learn(before);
    return head !== undefined && addLine(builder, head, value);
  }

  private learn(before: string): Head | undefined {
    const head = headOf(before);
    if (head && this.heads.size < MAX_HEADS) this.heads.set(before, head);
    return head;
  }
}

export function headOf(before: string): Head | undefined {
  const match = before.length <= MAX_HEAD_LENGTH ? HEAD.exec(before) : null;
  if (match === null) return undefined;
  return { keyword: match[1] ?? "config", word: (match[2] ?? match[3]) as string };
}

/** False, with nothing added, for a line that the full parser must judge. */
export function addLine(builder: PackageBuilder, { keyword, word }: Head, value: string): boolean {
  if (keyword === "config") return openSection(builder, word, value);
  const { options } = builder;
  if (options === undefined) return false;
  if (keyword === "option") addOption(options, word, value);
  else addItem(options, word, value);
  return true;
}

function openSection(builder: PackageBuilder, type: string, name: string): boolean {
  if (name !== "" && (!isSectionName(name) || builder.conflicts(type, name))) return false;
  builder.open(type, name);
  return true;
}
