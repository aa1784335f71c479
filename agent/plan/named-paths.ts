import type { UciCache } from "./uci-cache.ts";

/** A path starts a value, or follows a separator as in `--ca /x`, `file=/x` or `file:///x`. */
const PATH = /(?:^|[\s=,'"]|file:\/\/)(\/[^\s,;'"]+)/g;
/** Spares the parse of a package with no path in it, such as most firewalls. */
const MAY_HOLD_PATH = /[\s=,'"/]\//;

/** The absolute paths in a package's values. None if libuci cannot read the text. */
export function pathsNamedIn(name: string, text: string, cache: UciCache): string[] {
  if (!MAY_HOLD_PATH.test(text)) return [];
  const sections = cache.parseIfSound(name, text)?.sections ?? [];
  const values = sections.flatMap(({ options }) => [...options.values()].flat());
  const paths = new Set<string>();
  for (const value of values.filter((each) => each.includes("/"))) {
    // The whole value too, for a path with a space in it.
    if (value.startsWith("/")) paths.add(value);
    for (const match of value.matchAll(PATH)) paths.add(match[1] as string);
  }
  return [...paths];
}
