import type { UciSection } from "../../ubus-bindings/uci/model.ts";
import { beneath, type Cell, isHeld } from "./cell.ts";
import { fingerprint } from "./compare.ts";
import type { Draft } from "./draft.ts";
import { addTo } from "./groups.ts";
import { type Owner, otherOwner } from "./ledger.ts";
import { NameCounter } from "./name-counter.ts";
import { identityOf, legalName, naturalName } from "./natural-name.ts";
import { emptySlot, isPresent, layerOf, liveLayer, type Slot } from "./slot.ts";

export interface Match {
  readonly section: UciSection;
  /** Not in the draft yet if the section is new. */
  readonly slot: Slot;
  /** What the slot is to be called. Owned sections always have a name, to be found by. */
  readonly name: string;
}

/**
 * Pairs each wanted section with the slot that it means. Call it before the owner's claims are
 * released: they are what an anonymous section is recognised by, even after an edit by hand.
 *
 * A named section takes its namesake, else an anonymous section for the same thing or with the same
 * content. An anonymous one takes a section with the same content, else one for the same thing,
 * else a numbered name.
 */
export function matchSections(draft: Draft, wanted: readonly UciSection[], owner: Owner): Match[] {
  const matcher = new Matcher(draft, wanted, owner);
  const slots: (Slot | undefined)[] = wanted.map(() => undefined);
  const pass = (anonymous: boolean, find: (section: UciSection) => Slot | undefined): void => {
    wanted.forEach((section, index) => {
      if (section.anonymous === anonymous) slots[index] ??= matcher.take(find(section));
    });
  };
  pass(false, (section) => matcher.byName(section));
  pass(false, (section) => matcher.byIdentity(section));
  pass(false, (section) => matcher.namelessTwin(section) ?? emptySlot(section.name));
  pass(true, (section) => matcher.byContent(section));
  pass(true, (section) => matcher.byIdentity(section));
  pass(true, (section) => matcher.byNewName(section));
  return wanted.map((section, index) => {
    const slot = slots[index] as Slot;
    return { section, slot, name: matcher.nameFor(section, slot) };
  });
}

/**
 * The matches left when some slots are spared. Of identical anonymous sections it is always the
 * first that drop out, so that the places of the rest do not depend on which was paired with what.
 */
export function withoutSlots(
  matches: readonly Match[],
  spared: ReadonlySet<Slot>,
): readonly Match[] {
  if (spared.size === 0) return matches;
  const keyOf = ({ section }: Match): string =>
    section.anonymous ? fingerprint(section) : section.name;
  const left = new Map<string, Match[]>();
  for (const match of matches) if (!spared.has(match.slot)) addTo(left, keyOf(match), match);
  return matches
    .toReversed()
    .flatMap((match) => left.get(keyOf(match))?.pop() ?? [])
    .reverse();
}

/** What a replacement hides. */
function hiddenValue<Value>(cell: Cell<Value>): Value | null {
  return cell.local ?? beneath(cell);
}

/** Each list is in reverse order of preference, so that candidates are popped. */
type Index = Map<string, Slot[]>;

class Matcher {
  private readonly draft: Draft;
  private readonly owner: Owner;
  private readonly slots: ReadonlyMap<string, Slot>;
  private readonly used = new Set<Slot>();
  /** Names that wanted sections have, or have been given. */
  private readonly spoken: Set<string>;
  private readonly counter = new NameCounter((name) => !this.isFree(name));
  private identities: Index | undefined;
  private contents: Index | undefined;
  private twins: Index | undefined;

  constructor(draft: Draft, wanted: readonly UciSection[], owner: Owner) {
    this.draft = draft;
    this.owner = owner;
    this.slots = new Map(draft.slots.map((slot) => [slot.name, slot]));
    this.spoken = new Set(wanted.filter(({ anonymous }) => !anonymous).map(({ name }) => name));
  }

  take(slot: Slot | undefined): Slot | undefined {
    if (slot !== undefined) this.used.add(slot);
    return slot;
  }

  byName(section: UciSection): Slot | undefined {
    return this.slots.get(section.name);
  }

  /** A named section may only take over one that has no name of its own. */
  byIdentity(section: UciSection): Slot | undefined {
    const { name } = this.draft;
    const identity = identityOf(name, section);
    if (identity === undefined) return undefined;
    this.identities ??= this.index((content) => identityOf(name, content));
    const unused = this.identities.get(identity)?.filter((slot) => !this.used.has(slot)) ?? [];
    if (section.anonymous) return unused.at(-1);
    return (
      unused.findLast((slot) => slot.name.startsWith("@")) ??
      unused.findLast((slot) => this.isNameless(slot))
    );
  }

  byContent(section: UciSection): Slot | undefined {
    this.contents ??= this.index(fingerprint);
    return this.popUnused(this.contents.get(fingerprint(section)));
  }

  /** An export names the anonymous sections, and applying it must not double them. */
  namelessTwin(section: UciSection): Slot | undefined {
    if (!this.twins) {
      this.twins = new Map();
      for (const slot of this.draft.slots.toReversed()) {
        if (!slot.name.startsWith("@") || !isPresent(slot)) continue;
        addTo(this.twins, fingerprint(liveLayer(slot)), slot);
      }
    }
    return this.twins.size > 0 ? this.popUnused(this.twins.get(fingerprint(section))) : undefined;
  }

  private popUnused(candidates: Slot[] | undefined): Slot | undefined {
    let slot = candidates?.pop();
    while (slot !== undefined && this.used.has(slot)) slot = candidates?.pop();
    return slot;
  }

  byNewName(section: UciSection): Slot {
    const name = this.newName(section, true);
    return this.slots.get(name) ?? emptySlot(name);
  }

  nameFor(section: UciSection, slot: Slot): string {
    if (!section.anonymous) return section.name;
    return slot.name.startsWith("@") ? this.newName(section, false) : slot.name;
  }

  private newName(section: UciSection, mayReuse: boolean): string {
    const stem = `${this.owner}_${legalName(section.type)}`;
    let name = naturalName(this.draft.name, section);
    if (name === undefined || this.spoken.has(name) || this.slots.has(name)) {
      do name = this.counter.next(stem);
      while (!mayReuse && this.slots.has(name));
    }
    this.spoken.add(name);
    return name;
  }

  /** A numbered name passes from a section that the owner made and no longer wants to a new one. */
  private isFree(name: string): boolean {
    const slot = this.slots.get(name);
    if (this.spoken.has(name)) return false;
    if (slot === undefined) return true;
    const isOnlyOurs = slot.type.former === null && this.isOwn(slot) && !this.isOthers(slot);
    return isOnlyOurs && !this.used.has(slot);
  }

  private isOwn(slot: Slot): boolean {
    return typeof slot.type[this.owner] === "string";
  }

  private isOthers(slot: Slot): boolean {
    return typeof slot.type[otherOwner(this.owner)] === "string";
  }

  /** Anonymous, or named only by this owner, which is about to let go of that name. */
  private isNameless(slot: Slot): boolean {
    return slot.anonymous && !this.isOthers(slot);
  }

  /** The owner's sections by what it set, then all others by what they hold. */
  private index(
    keyOf: (content: Pick<UciSection, "type" | "options">) => string | undefined,
  ): Index {
    const index: Index = new Map();
    const add = (slot: Slot, key: string | undefined): void => {
      if (key !== undefined) addTo(index, key, slot);
    };
    const { slots, ranked } = this.draft;
    for (const slot of slots.filter((each) => !this.isOwn(each)).reverse()) {
      if (isPresent(slot)) add(slot, keyOf(liveLayer(slot)));
      else if (isHeld(slot.type)) add(slot, keyOf(layerOf(slot, hiddenValue)));
    }
    for (const slot of ranked.filter((each) => this.isOwn(each)).reverse()) {
      add(slot, keyOf(layerOf(slot, (cell) => cell[this.owner])));
    }
    return index;
  }
}
