import { addItem, addOption, type PackageBuilder } from "./builder.ts";
import { isSectionName } from "./names.ts";

/** What precedes a line's first quote: the keyword, and the option's name or the section's type. */
interface Head {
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
    if (head === undefined) return false;
    if (head.keyword === "config") return openSection(builder, head.word, value);
    if (builder.options === undefined) return false;
    if (head.keyword === "option") addOption(builder.options, head.word, value);
    else addItem(builder.options, head.word, value);
    return true;
  }

  private learn(before: string): Head | undefined {
    const match = before.length <= MAX_HEAD_LENGTH ? HEAD.exec(before) : null;
    if (match === null) return undefined;
    const head = { keyword: match[1] ?? "config", word: (match[2] ?? match[3]) as string };
    if (this.heads.size < MAX_HEADS) this.heads.set(before, head);
    return head;
  }
}

function openSection(builder: PackageBuilder, type: string, name: string): boolean {
  if (name !== "" && (!isSectionName(name) || builder.conflicts(type, name))) return false;
  builder.open(type, name);
  return true;
}
