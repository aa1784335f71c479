import { contains } from "../text.ts";
import { PackageBuilder } from "./builder.ts";
import type { UciPackage } from "./model.ts";
import { addLine, type Head, headOf } from "./plain-lines.ts";

/** What lies between one quoted value and the next. */
interface Gap {
  /** The types of the anonymous sections that begin in it. */
  opens: string[];
  /** Undefined where the gap ends with a whole line, as only the last one may. */
  head: Head | undefined;
}

const IGNORED = /^(?:[ \t]*#|package [\w-]+$|$)/;

/**
 * The parser's fastest path, for a file in which every line is plain. One split finds all values,
 * and the gaps between them repeat, so each is read once. Undefined if the full parser is needed.
 */
export function parsePlainText(name: string, text: string): UciPackage | undefined {
  if (contains(text, "\0")) return undefined;
  const builder = new PackageBuilder(name);
  const gaps = new Map<string, Gap>();
  const parts = `\n${text}`.split("'");
  const end = parts.length % 2 === 1 ? learn(gaps, parts.pop() as string) : undefined;
  if (end === undefined || end.head !== undefined) return undefined;
  for (let at = 0, count = parts.length; at < count; at += 2) {
    const between = parts[at] as string;
    const value = parts[at + 1] as string;
    const gap = gaps.get(between) ?? learn(gaps, between);
    if (gap?.head === undefined || value.includes("\n")) return undefined;
    if (gap.opens.length > 0) openAnonymous(builder, gap);
    if (!addLine(builder, gap.head, value)) return undefined;
  }
  openAnonymous(builder, end);
  return builder.package;
}

function openAnonymous(builder: PackageBuilder, { opens }: Gap): void {
  for (const type of opens) builder.open(type, "");
}

function learn(gaps: Map<string, Gap>, between: string): Gap | undefined {
  if (!between.startsWith("\n")) return undefined;
  const lines = between.split("\n");
  const unfinished = lines.pop() as string;
  const gap: Gap = { opens: [], head: headOf(unfinished) };
  if (gap.head === undefined && unfinished !== "") return undefined;
  for (const line of lines) {
    if (IGNORED.test(line)) continue;
    const head = headOf(`${line}\n`);
    if (head === undefined) return undefined;
    gap.opens.push(head.word);
  }
  gaps.set(between, gap);
  return gap;
}
