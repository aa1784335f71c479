/** Gathers what the areas render, and settles sections that share a name as a controller does. */
import type { UciPackage, UciValue } from "../../../ubus-bindings/uci/model.ts";
import { refuse } from "./fields.ts";
import type { Section } from "./section.ts";

export interface ExtraFile {
  readonly path: string;
  readonly mode: string;
  readonly contents: string;
  /** What in the document it comes from. */
  readonly source: string;
}

export type Namesakes = (earlier: Section, later: Section) => Section;

type JoinValues = (earlier: UciValue | undefined, later: UciValue) => UciValue;

function joining(join: JoinValues): Namesakes {
  return (earlier, later) => {
    const options = new Map(earlier.options);
    later.options.forEach((value, key) => {
      options.set(key, join(options.get(key), value));
    });
    return { ...later, options };
  };
}

/** The later options win, and lists gain the items that they lack. */
export const overlay = joining((earlier, later) => {
  if (typeof earlier !== "object" || typeof later !== "object") return later;
  const known = new Set(earlier);
  return earlier.concat(later.filter((item) => !known.has(item)));
});

/** What libuci makes of a file that opens a section twice. */
const reopen = joining((earlier = "", later) => {
  if (later.length === 0 || earlier.length === 0) return later.length === 0 ? earlier : later;
  return typeof later === "object" ? [earlier, later].flat() : later;
});

export const replace: Namesakes = (_, later) => later;

export class Output {
  readonly warnings: string[] = [];
  files: ExtraFile[] = [];
  /** For each package, the sections of each area that writes to it. */
  private readonly batches = new Map<string, (readonly Section[])[]>();

  /** Takes all that one area has for a package. */
  add(name: string, sections: readonly Section[]): void {
    if (sections.length > 0) this.batches.set(name, [...(this.batches.get(name) ?? []), sections]);
  }

  /** Adds a section, in the place of any namesake. Only one that is `expected` brings no warning. */
  put(sections: Map<string, Section>, later: Section, settle: Namesakes, expected = false): void {
    const { name, type, path } = later;
    const earlier = sections.get(name);
    sections.set(name, earlier ? settle(earlier, later) : later);
    if (earlier === undefined) return;
    const clash = `gives the section name "${name}", as ${earlier.path} does`;
    if (earlier.type !== type) refuse(path, `${clash} for another type; rename one of them`);
    if (expected) return;
    this.warnings.push(`${path} ${clash}, and ${settle === replace ? "replaces" : "adds to"} it.`);
  }

  packages(): UciPackage[] {
    return Array.from(this.batches, ([name, batches]) => {
      const all = new Map<string, Section>();
      for (const batch of batches) {
        const own = new Map<string, Section>();
        for (const section of batch) this.put(own, section, batches.length > 1 ? replace : reopen);
        // This is how a custom package adds options to a section of another area.
        for (const section of own.values()) this.put(all, section, overlay, true);
      }
      const sections = Array.from(all.values(), ({ type, name, options }) => ({
        type,
        name,
        anonymous: false,
        options: sortedOptions(options),
      }));
      return { name, sections };
    });
  }
}

function sortedOptions(options: ReadonlyMap<string, UciValue>): Map<string, UciValue> {
  const sorted = new Map<string, UciValue>();
  for (const key of [...options.keys()].sort()) {
    const value = options.get(key);
    if (value?.length) sorted.set(key, value);
  }
  return sorted;
}
