/** Which section of one version of a package is which of another. */
import type { UciPackage, UciSection } from "../../ubus-bindings/uci/model.ts";
import { fingerprint } from "../plan/compare.ts";
import { addTo } from "../plan/groups.ts";
import { identityOf } from "../plan/natural-name.ts";

/** How many old sections a new one is tried against, which keeps the work linear. */
const MOST_CANDIDATES = 20;

/** For each section of `after` that is not new, the one that it was. */
export function pairSections(before: UciPackage, after: UciPackage): Map<UciSection, UciSection> {
  const pairs = new Map<UciSection, UciSection>();
  const left = new Set(before.sections);

  /** Among sections with equal keys, `choose` gives the index of the match, or -1. */
  function pairBy(
    keyOf: (section: UciSection) => string | false | undefined,
    choose = (_now: UciSection, _group: UciSection[]): number => 0,
  ): void {
    const groups = new Map<string, UciSection[]>();
    for (const old of left) addTo(groups, keyOf(old) || "", old);
    groups.delete("");
    for (const now of after.sections) {
      const group = !pairs.has(now) && groups.get(keyOf(now) || "");
      const index = group ? choose(now, group) : -1;
      const old = group && index >= 0 && group.splice(index, 1)[0];
      if (old && left.delete(old)) pairs.set(now, old);
    }
  }

  pairBy(({ anonymous, name }) => !anonymous && name);
  pairBy(fingerprint);
  pairBy((section) => identityOf(after.name, section));
  pairBy(({ type, options }) => options.has("name") && `${type} ${options.get("name")}`);
  pairBy(({ type }) => type, mostAlike);
  return pairs;
}

/** Sections with names of their own are never guessed to be one. Others must agree in half. */
function mostAlike(now: UciSection, group: readonly UciSection[]): number {
  const scores = group.slice(0, MOST_CANDIDATES).map((old) => {
    if (!old.anonymous && !now.anonymous) return 0;
    const same = [...now.options].filter(
      ([name, value]) => `${old.options.get(name)}` === `${value}`,
    );
    const fewest = Math.min(old.options.size, now.options.size);
    // With a single option there is nothing else to agree in.
    return fewest < 2 || 2 * same.length >= fewest ? same.length + 1 : 0;
  });
  const best = Math.max(0, ...scores);
  return best > 0 ? scores.indexOf(best) : -1;
}

/** The longest run of these distinct numbers that rises: the sections that need not have moved. */
export function longestRise(numbers: readonly number[]): Set<number> {
  const ends: number[] = [];
  const previous = new Map<number, number | undefined>();
  for (const number of numbers) {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((ends[middle] as number) < number) low = middle + 1;
      else high = middle;
    }
    previous.set(number, ends[low - 1]);
    ends[low] = number;
  }
  const rise = new Set<number>();
  for (let at = ends.at(-1); at !== undefined; at = previous.get(at)) rise.add(at);
  return rise;
}
