import type { UciSection, UciValue } from "./model.ts";

/** A section as libuci holds it in memory, where a staged rename can make two options one name. */
export interface PrintableSection extends Omit<UciSection, "options"> {
  options: Iterable<readonly [string, UciValue]>;
}

/** Puts text in single quotes, for UCI files and staging files alike. */
export function quote(text: string): string {
  return `'${escapeQuotes(text)}'`;
}

/** Prints sections exactly as libuci does, with no checks. `write.ts` has the safe entry points. */
export function printSections(sections: Iterable<PrintableSection>): string {
  const blocks: string[] = [];
  for (const section of sections) blocks.push(printSection(section));
  blocks.push("\n");
  return blocks.join("");
}

function printSection({ type, name, anonymous, options }: PrintableSection): string {
  const lines = [`\nconfig ${escapeQuotes(type)}${anonymous ? "" : ` '${name}'`}\n`];
  const print = (value: UciValue, option: string): void => {
    if (typeof value !== "string") {
      for (const item of value) lines.push(`\tlist ${option} '${escapeQuotes(item)}'\n`);
    } else if (value !== "") {
      lines.push(`\toption ${option} '${escapeQuotes(value)}'\n`);
    }
  };
  // A loop would make an array for each entry of a map.
  if (options instanceof Map) options.forEach(print);
  else for (const [option, value] of options) print(value, option);
  return lines.join("");
}

function escapeQuotes(text: string): string {
  return text.includes("'") ? text.replaceAll("'", "'\\''") : text;
}
