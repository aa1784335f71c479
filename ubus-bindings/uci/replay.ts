import { retype } from "./builder.ts";
import type { UciChange } from "./change.ts";
import type { UciPackage, UciSection, UciValue } from "./model.ts";
import { NamedList } from "./named-list.ts";
import { isSectionType } from "./names.ts";
import type { PrintableSection } from "./print.ts";

export interface Replay {
  /** As libuci holds them before a commit: a rename may have given two of anything one name. */
  sections: PrintableSection[];
  /** How many changes libuci accepts, whether or not they alter anything. */
  accepted: number;
  /** The deletions that came about by setting something to the empty string. */
  implied: UciChange[];
}

interface Option {
  name: string;
  value: string | string[];
}

interface Section extends UciSection {
  /** A copy of `options`, made when a change first touches one of them. */
  edited?: NamedList<Option>;
}

/** Plays changes over a copy of `pkg`. One whose section or option is gone is passed over. */
export function replayDelta(pkg: UciPackage, changes: readonly UciChange[]): Replay {
  const sections = new NamedList<Section>(pkg.sections.map((section) => ({ ...section })));
  let accepted = 0;
  const implied: UciChange[] = [];
  for (const change of changes) {
    if (change.value === "" && (change.kind === "set" || change.kind === "add")) {
      const deletion: UciChange = { ...change, kind: "delete" };
      if (play(sections, deletion)) implied.push(deletion);
      if (change.option === undefined || sections.find(change.section)) accepted++;
    } else if (play(sections, change)) {
      accepted++;
    }
  }
  return { sections: sections.items().map(printable), accepted, implied };
}

function printable({ type, name, anonymous, options, edited }: Section): PrintableSection {
  const entries = edited?.items().map((option): [string, UciValue] => [option.name, option.value]);
  return { type, name, anonymous, options: entries ?? options };
}

function play(sections: NamedList<Section>, change: UciChange): boolean {
  const section = sections.find(change.section);
  if (change.option === undefined) return changeSection(sections, section, change);
  if (section === undefined) return false;
  section.edited ??= new NamedList(
    Array.from(section.options, ([name, value]) => ({
      name,
      value: typeof value === "string" ? value : [...value],
    })),
  );
  return changeOption(section.edited, change.option, change);
}

function changeSection(
  sections: NamedList<Section>,
  section: Section | undefined,
  change: UciChange,
): boolean {
  const { kind, value } = change;
  if (kind === "set" || kind === "add") return setSection(sections, section, change);
  if (section === undefined) return false;
  if (kind === "delete") sections.remove(section);
  if (kind === "reorder") sections.move(section, leadingInteger(value) ?? 0);
  if (kind === "rename") {
    sections.rename(section, value);
    section.anonymous = false;
  }
  return true;
}

function setSection(
  sections: NamedList<Section>,
  existing: Section | undefined,
  { kind, section: name, value: type }: UciChange,
): boolean {
  if (!isSectionType(type)) return false;
  const section = existing ?? sections.add({ type, name, anonymous: false, options: new Map() });
  retype(section, type);
  if (kind === "add") section.anonymous = true;
  return true;
}

function changeOption(options: NamedList<Option>, name: string, change: UciChange): boolean {
  const { kind, value } = change;
  const option = options.find(name);
  if (option !== undefined) {
    changeExistingOption(options, option, change);
    return true;
  }
  if (kind === "add-list") options.add({ name, value: [value] });
  if (kind === "set" || kind === "add") options.add({ name, value });
  return kind !== "delete" && kind !== "rename";
}

function changeExistingOption(
  options: NamedList<Option>,
  option: Option,
  { kind, value }: UciChange,
): void {
  const old = option.value;
  switch (kind) {
    case "rename":
      options.rename(option, value);
      break;
    case "add-list":
      if (typeof old === "string") option.value = [old, value];
      else old.push(value);
      break;
    case "del-list":
      if (typeof old !== "string") option.value = old.filter((item) => item !== value);
      break;
    case "delete":
      if (typeof old === "string" || value === "") options.remove(option);
      else removeItem(old, leadingInteger(value) ?? -1);
      break;
    default:
      option.value = value;
  }
}

function removeItem(items: string[], index: number): void {
  if (index >= 0) items.splice(index, 1);
}

/** The decimal number that text begins with, as a C `int`: wrapped, and -1 past 64 bits. */
function leadingInteger(text: string): number | undefined {
  // parseInt alone would also skip Unicode spaces.
  if (!/[-+\d]/.test(text.charAt(text.search(/[^ \t-\r]/)))) return undefined;
  const number = Number.parseInt(text, 10);
  if (Number.isNaN(number)) return undefined;
  return Math.abs(number) < 2 ** 64 ? number | 0 : -1;
}
