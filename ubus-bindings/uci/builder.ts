import type { UciPackage, UciSection, UciValue } from "./model.ts";
import { anonymousName } from "./names.ts";

/** Gathers statements into a package, with libuci's rules for names that come twice. */
export class PackageBuilder {
  readonly package: UciPackage;
  /** The options of the section opened last. */
  options: Map<string, UciValue> | undefined;
  private readonly byName = new Map<string, UciSection>();

  constructor(name: string) {
    this.package = { name, sections: [] };
  }

  /** Whether a section already has this name and another type. */
  conflicts(type: string, name: string): boolean {
    return (this.byName.get(name)?.type ?? type) !== type;
  }

  /** Opens a section, anonymous if `name` is empty. A known name reopens its section in place. */
  open(type: string, name: string): void {
    let section = this.byName.get(name);
    if (section === undefined) {
      const { sections } = this.package;
      const anonymous = name === "";
      section = {
        type,
        name: anonymous ? anonymousName(sections.length + 1, type) : name,
        anonymous,
        options: new Map(),
      };
      sections.push(section);
      if (!this.byName.has(section.name)) this.byName.set(section.name, section);
    } else {
      retype(section, type);
    }
    this.options = section.options;
  }
}

/** libuci rebuilds a section whose type changes in length, and forgets that it was anonymous. */
export function retype(section: UciSection, type: string): void {
  if (type.length !== section.type.length) section.anonymous = false;
  section.type = type;
}

/** An `option` statement. An empty value does nothing: it does not even clear an earlier one. */
export function addOption(options: Map<string, UciValue>, name: string, value: string): void {
  if (value !== "") options.set(name, value);
}

/** A `list` statement; an earlier option becomes the first item. Grows the map's array in place. */
export function addItem(options: Map<string, UciValue>, name: string, item: string): void {
  const earlier = options.get(name);
  if (typeof earlier === "object") (earlier as string[]).push(item);
  else options.set(name, earlier === undefined ? [item] : [earlier, item]);
}
