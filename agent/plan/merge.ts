// A merge withdraws all that the owner set and then sets what it wants now. So the result depends
// only on what lies beneath and on the target, never on the changes in between.

import type { UciSection } from "../../ubus-bindings/uci/model.ts";
import { type Cell, claim, isHeld, release } from "./cell.ts";
import { fingerprint } from "./compare.ts";
import type { Draft } from "./draft.ts";
import { type Owner, otherOwner } from "./ledger.ts";
import { type Match, matchSections, withoutSlots } from "./match.ts";
import { type Content, identityOf } from "./natural-name.ts";
import { arrange, permute, restoreOrder } from "./order.ts";
import { isPresent, layerOf, liveLayer, optionCell, type Slot } from "./slot.ts";
import type { Unmanaged } from "./unmanaged.ts";

/** Holds the router's identity, so it is always merged and never removed. */
export const AGENT_PACKAGE = "openwisp";
const AGENT_SECTION = "http";
/** Options of the agent's section that no undo alters. */
const PINNED = ["url", "uuid", "key", "shared_secret"];

export interface Merge {
  readonly owner: Owner;
  readonly wanted: readonly UciSection[];
  /** Whether all that is not wanted goes. */
  readonly replace: boolean;
  readonly unmanaged: Unmanaged;
}

/** Alters `draft`. Returns the names of wanted sections that were left alone as unmanaged. */
export function mergeSections(draft: Draft, merge: Merge): string[] {
  forgetSupplanted(draft, merge);
  const matches = matchSections(draft, merge.wanted, merge.owner);
  const frozen = withdraw(draft, matches, merge);
  const applied = withoutSlots(matches, frozen);
  const known = new Set(draft.slots);
  for (const { slot } of applied) if (!known.has(slot)) draft.slots.push(slot);

  if (merge.replace) {
    // Hiding an unmanaged section that someone deleted would bring it back at the next apply.
    const isSpared = (slot: Slot): boolean =>
      frozen.has(slot) || (slot.gone && merge.unmanaged.covers(slot.name, lowestType(slot)));
    for (const slot of draft.slots) if (!isSpared(slot)) clear(slot, merge.owner);
  }
  const isHidden = merge.owner === "local" && draft.replaced.controller !== undefined;
  for (const match of applied) {
    const { slot, name, section } = match;
    if (!known.has(slot)) slot.seeded = merge.unmanaged.covers(name, section.type);
    set(match, merge, isHidden);
  }
  for (const cell of pinnedCells(draft)) cell.former = null;
  reorder(draft, applied, merge);
  draft.ranked = restoreOrder(
    draft.ranked,
    applied.map(({ slot }) => slot),
  );
  return matches.filter(({ slot }) => frozen.has(slot)).map(({ name }) => name);
}

/**
 * A backup from before the owner came has anonymous sections in place of its named ones. Once those
 * are forgotten the anonymous ones are taken over again, and the router gets no second bridge.
 */
function forgetSupplanted(draft: Draft, { owner, wanted }: Merge): void {
  const other = otherOwner(owner);
  const gone = draft.slots.filter((slot) => slot.gone && slot.type[other] === undefined);
  if (gone.length === 0 || draft.replaced[owner] || draft.replaced[other]) return;
  const identity = (content: Content): string | undefined => identityOf(draft.name, content);
  const anonymous = draft.slots.filter((slot) => slot.anonymous && !isHeld(slot.type));
  const twins = new Set(anonymous.map((slot) => identity(liveLayer(slot))));
  twins.delete(undefined);
  const names = new Set(wanted.flatMap((each) => (twins.has(identity(each)) ? each.name : [])));
  const supplanted = new Set(gone.filter(({ name }) => names.has(name)));
  draft.slots = draft.slots.filter((slot) => !supplanted.has(slot));
  draft.ranked = draft.ranked.filter((slot) => !supplanted.has(slot));
}

/** Undoes all that the owner did, but in unmanaged sections, which it returns. */
function withdraw(draft: Draft, matches: readonly Match[], merge: Merge): Set<Slot> {
  const { owner, unmanaged } = merge;
  const wantedNames = new Map(matches.map(({ slot, name }) => [slot, name]));
  const isUnmanaged = (slot: Slot): boolean =>
    !unmanaged.isEmpty &&
    isPresent(slot) &&
    unmanaged.covers(wantedNames.get(slot) ?? slot.name, lowestType(slot));
  const wasReplaced = draft.replaced[owner] !== undefined;
  const pinned = pinnedCells(draft).map((cell) => [cell, cell.live] as const);
  const frozen = new Set<Slot>();
  for (const slot of draft.slots) {
    const isLeftover = !wantedNames.has(slot) && isUntouchedSeed(slot, owner);
    // A local replacement that the controller overrules here has no section of its own to spare.
    const isOverruled = slot.type[owner] === null && typeof slot.type.controller === "string";
    if (isLeftover || isOverruled || !isUnmanaged(slot)) releaseSlot(slot, owner, wasReplaced);
    // Asked again, because the release may have brought back a section that a replacement hid.
    if (isUnmanaged(slot)) frozen.add(slot);
  }
  for (const [cell, value] of pinned) cell.live = value;
  return frozen;
}

/** The type that `package.@type` goes by: retyping a section does not change whether it is spared. */
function lowestType({ type, lastType }: Slot): string {
  return type.former ?? type.local ?? type.live ?? lastType;
}

/** An unmanaged section that the owner supplied and nobody has edited is still its to take back. */
function isUntouchedSeed(slot: Slot, owner: Owner): boolean {
  if (!slot.seeded) return false;
  return fingerprint(layerOf(slot, (cell) => cell[owner])) === fingerprint(liveLayer(slot));
}

function releaseSlot(slot: Slot, owner: Owner, wasReplaced: boolean): void {
  if (slot.type[owner] === undefined) return;
  release(slot.type, owner);
  for (const cell of slot.options.values()) release(cell, owner);
  // A replacement recorded the whole section, so all of it can return.
  if (wasReplaced) slot.gone = false;
  if (!isHeld(slot.type)) slot.seeded = false;
}

/** Claims the absence of everything in the slot. */
function clear(slot: Slot, owner: Owner): void {
  const cells = [...slot.options.values()].filter((cell) => cell.live !== null || isHeld(cell));
  if (cells.length === 0 && slot.type.live === null && !isHeld(slot.type)) return;
  claim(slot.type, owner, null);
  for (const cell of cells) claim(cell, owner, null);
}

/** While the controller replaces the package, a local value is recorded but stays hidden. */
function set({ slot, name, section }: Match, { owner, replace }: Merge, isHidden: boolean): void {
  const put = <Value>(cell: Cell<Value>, value: Value): void => {
    if (isHidden && cell.controller === undefined) {
      const { live } = cell;
      claim(cell, "controller", null);
      cell.live = live;
    }
    claim(cell, owner, value);
  };
  slot.name = name;
  slot.gone = false;
  slot.lastType = section.type;
  put(slot.type, section.type);
  section.options.forEach((value, option) => {
    const cell = optionCell(slot, option);
    put(cell, value);
    // Inserting it anew gives the options of a replaced file the target's order.
    if (replace && slot.options.delete(option)) slot.options.set(option, cell);
  });
}

function reorder(draft: Draft, applied: readonly Match[], { owner, replace }: Merge): void {
  const wanted = applied.map(({ slot }) => slot);
  const other = otherOwner(owner);
  changeOrder(draft, owner, (slots) => {
    const unreplaced = restoreOrder(slots, draft.replaced[owner] ?? []);
    draft.replaced[owner] = replace ? unreplaced : undefined;
    if (replace) return permute(slots, wanted);
    const own = wanted.filter(({ type }) => type.former === null && type[other] === undefined);
    return arrange(unreplaced, own);
  });
}

/** Under the controller's replacement, the local owner's order is the one kept for afterwards. */
function changeOrder(draft: Draft, owner: Owner, change: (slots: Slot[]) => Slot[]): void {
  const { replaced } = draft;
  if (owner === "local" && replaced.controller) {
    replaced.controller = change(restoreOrder(draft.slots, replaced.controller));
  } else {
    draft.slots = change(draft.slots);
  }
}

function pinnedCells(draft: Draft): Cell<unknown>[] {
  if (draft.name !== AGENT_PACKAGE) return [];
  const slot = draft.slots.find(({ name }) => name === AGENT_SECTION);
  return PINNED.flatMap((name) => slot?.options.get(name) ?? []);
}
