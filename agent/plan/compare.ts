import type { UciPackage, UciSection, UciValue } from "../../ubus-bindings/uci/model.ts";

/**
 * Whether a service would see no difference. The order of sections and of list items counts; the
 * order of options does not, nor does a name given to an anonymous section.
 */
export function sameMeaning(a: UciPackage, b: UciPackage): boolean {
  return sameSections(a, b, (x, y) => x.anonymous || y.anonymous || x.name === y.name);
}

/** The same meaning, and the same sections are named. */
export function sameSettings(a: UciPackage, b: UciPackage): boolean {
  return sameSections(a, b, (x, y) =>
    x.anonymous ? y.anonymous : !y.anonymous && x.name === y.name,
  );
}

function sameSections(
  a: UciPackage,
  b: UciPackage,
  sameName: (x: UciSection, y: UciSection) => boolean,
): boolean {
  if (a.sections.length !== b.sections.length) return false;
  return a.sections.every((x, index) => {
    const y = b.sections[index] as UciSection;
    return x.type === y.type && sameName(x, y) && sameOptions(x, y);
  });
}

function sameOptions(a: UciSection, b: UciSection): boolean {
  if (a.options.size !== b.options.size) return false;
  let same = true;
  // Several times faster in the interpreter than a loop over entries.
  a.options.forEach((value, name) => {
    same &&= sameValue(value, b.options.get(name));
  });
  return same;
}

function sameValue(a: UciValue, b: UciValue | undefined): boolean {
  if (typeof a === "string" || typeof b !== "object") return a === b;
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

/** Equal for sections with the same type and options, whatever their names and option order. */
export function fingerprint({ type, options }: Pick<UciSection, "type" | "options">): string {
  const names = [...options.keys()].sort();
  return JSON.stringify([type, names, names.map((name) => options.get(name))]);
}
