import type { UciPackage, UciSection } from "../../ubus-bindings/uci/model.ts";
import { packagePath } from "../router/packages.ts";
import type { Difference } from "./difference.ts";
import { longestRise, pairSections } from "./pairs.ts";
import { masked } from "./secrets.ts";

interface Place {
  readonly label: string;
  readonly position: number;
}

function placesIn({ sections }: UciPackage): (section: UciSection) => Place {
  const counts = new Map<string, number>();
  const places = new Map<UciSection, Place>();
  sections.forEach((section, position) => {
    const { type, name, anonymous } = section;
    const rank = counts.get(type) ?? 0;
    counts.set(type, rank + 1);
    places.set(section, { label: anonymous ? `@${type}[${rank}]` : name, position });
  });
  return (section: UciSection): Place => places.get(section) as Place;
}

/** By meaning: comments, layout and the order of options do not count. Removed sections lead. */
export function diffPackages(before: UciPackage, after: UciPackage): Difference[] {
  const path = packagePath(after.name);
  const pairs = pairSections(before, after);
  const [oldPlace, newPlace] = [placesIn(before), placesIn(after)];
  const paired = new Set(after.sections.flatMap((now) => pairs.get(now) ?? []));
  const unmoved = longestRise([...paired].map((old) => oldPlace(old).position));
  const differences: Difference[] = [];

  function compare(section: string, old: UciSection | undefined, now?: UciSection): void {
    const add = (kind: Difference["kind"], before?: string, after?: string): unknown =>
      differences.push({ path, kind, section, before: before ?? null, after: after ?? null });
    if (old?.type !== now?.type) add("section", old?.type, now?.type);
    if (old && now) {
      const { label, position } = oldPlace(old);
      if (label !== section && !(old.anonymous && now.anonymous)) add("name", label, section);
      if (!unmoved.has(position)) add("position", `${position}`, `${newPlace(now).position}`);
    }
    for (const change of diffOptions(old, now)) {
      differences.push({ path, kind: "option", section, ...change });
    }
  }

  for (const old of before.sections) if (!paired.has(old)) compare(oldPlace(old).label, old);
  for (const now of after.sections) compare(newPlace(now).label, pairs.get(now), now);
  return differences;
}

function diffOptions(
  old?: UciSection,
  now?: UciSection,
): Pick<Difference, "option" | "before" | "after">[] {
  const names = new Set([...(old?.options.keys() ?? []), ...(now?.options.keys() ?? [])]);
  return [...names].flatMap((option) => {
    const values = [old?.options.get(option), now?.options.get(option)];
    if (JSON.stringify(values[0]) === JSON.stringify(values[1])) return [];
    const [before = null, after = null] = values.map((value) => value && masked(option, value));
    return { option, before, after };
  });
}
