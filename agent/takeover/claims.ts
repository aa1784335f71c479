/** Works out, from three copies of a package, what the controller set and what lay beneath. No I/O. */
import type { UciSection } from "../../ubus-bindings/uci/model.ts";
import { fingerprint } from "../plan/compare.ts";
import { addTo } from "../plan/groups.ts";
import type { Held, SectionEntry } from "../plan/ledger.ts";
import { legalName } from "../plan/natural-name.ts";
import type { Unmanaged } from "../plan/unmanaged.ts";

export interface Copies {
  readonly sent: readonly UciSection[];
  /** As it was before the old agent's first write. */
  readonly before: readonly UciSection[];
  readonly live: readonly UciSection[];
  readonly unmanaged: Unmanaged;
  readonly replace: boolean;
}

export interface Claims {
  readonly sections: SectionEntry[];
  /** Of the sections beneath, for undoing a replacement. */
  readonly order: string[];
}

type Option = SectionEntry["options"][number];

export function claimSections(copies: Copies): Claims {
  const { unmanaged, replace } = copies;
  const [before, live] = [byName(copies.before), byName(copies.live)];
  const isManaged = ({ name, type }: UciSection): boolean =>
    !unmanaged.covers(name, live.get(name)?.type ?? type);
  const sent = copies.sent.filter(isManaged);
  const sentNames = byName(sent);
  let anonymous = 0;
  // Numbered apart from the keys that the planner gives to anonymous sections as it finds them.
  const keyOf = (section: UciSection): string =>
    section.anonymous ? `@imported ${++anonymous}` : section.name;

  const sections = [...sentNames].map(([name, section]) => {
    const former = before.get(name);
    const hidden = replace && former ? hiddenOptions(former, section, live.get(name)) : [];
    return entryFor(name, section, former, hidden);
  });
  for (const section of appendedCopies(sent, copies)) {
    sections.push(entryFor(keyOf(section), section, undefined, []));
  }
  const liveContents = new Set(replace ? copies.live.map(fingerprint) : []);
  const order = (replace ? copies.before : []).map((section) => {
    const name = keyOf(section);
    const isThere = section.anonymous
      ? liveContents.has(fingerprint(section))
      : live.has(name) || sentNames.has(name);
    if (!isThere && isManaged(section)) {
      const options = hiddenOptions(section, undefined, undefined);
      sections.push({ name, type: [section.type, null], ...anonymity(section), options });
    }
    return name;
  });
  return { sections, order };
}

function byName(sections: readonly UciSection[]): Map<string, UciSection> {
  return new Map(sections.flatMap((each) => (each.anonymous ? [] : [[each.name, each] as const])));
}

function anonymity({ anonymous }: UciSection): Pick<SectionEntry, "anonymous"> {
  return anonymous ? { anonymous } : {};
}

function entryFor(
  name: string,
  sent: UciSection,
  former: UciSection | undefined,
  hidden: readonly Option[],
): SectionEntry {
  const options = [...sent.options].map(
    ([option, value]): Option => [option, former?.options.get(option) ?? null, value],
  );
  const type = [former?.type ?? null, sent.type] as const;
  return { name, type, ...anonymity(sent), options: [...options, ...hidden] };
}

/** Those that a replacement took away, and that nobody has put back. */
function hiddenOptions(
  former: UciSection,
  sent: UciSection | undefined,
  live: UciSection | undefined,
): Option[] {
  return [...former.options]
    .filter(([name]) => !sent?.options.has(name) && !live?.options.has(name))
    .map(([name, value]) => [name, value, null]);
}

/**
 * The live sections that came from the archive's anonymous ones. The old agent appends those at
 * each apply, having named the previous copies `<type><n>`.
 */
function appendedCopies(sent: readonly UciSection[], copies: Copies): UciSection[] {
  const contents = new Set(sent.filter(({ anonymous }) => anonymous).map(fingerprint));
  if (contents.size === 0) return [];
  const named = byName([...copies.before, ...sent]);
  const own = new Map<string, UciSection[]>();
  for (const section of copies.before) {
    if (section.anonymous) addTo(own, fingerprint(section), section);
  }
  return copies.live.filter((section) => {
    const { name, type, anonymous } = section;
    const isNumbered = !named.has(name) && name.replace(/\d+$/, "") === legalName(type);
    if (!(anonymous || isNumbered) || copies.unmanaged.covers(name, type)) return false;
    const content = fingerprint(section);
    return contents.has(content) && !own.get(content)?.pop();
  });
}

/**
 * An old agent that came back with no state saved the controller's values as the router's. Where
 * belay's own ledger has a former value, that is the true one.
 */
export function withKnownFormers(
  sections: readonly SectionEntry[],
  known: readonly SectionEntry[],
): SectionEntry[] {
  const earlier = new Map(known.map((entry) => [entry.name, entry]));
  return sections.map((entry) => {
    const old = entry.name.startsWith("@") ? undefined : earlier.get(entry.name);
    if (!old) return entry;
    const formers = new Map(old.options.map(([name, former]) => [name, former]));
    const type: Held<string> = [old.type[0], entry.type[1]];
    const options = entry.options.map(
      ([name, former, sent]): Option => [
        name,
        formers.has(name) ? (formers.get(name) ?? null) : former,
        sent,
      ],
    );
    return { ...entry, type, options };
  });
}
