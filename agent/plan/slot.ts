import type { UciSection, UciValue } from "../../ubus-bindings/uci/model.ts";
import { type Cell, isHeld, loadHeld, newCell, saveHeld } from "./cell.ts";
import type { SectionEntry } from "./ledger.ts";

/**
 * One section while it is being planned: what the file has, joined with what the ledger says.
 * A slot keeps its place even while its section is absent, which is what makes the order stable.
 */
export interface Slot {
  /** Starts with `@` for an anonymous section. */
  name: string;
  /** It had no name before an owner came. */
  anonymous: boolean;
  seeded: boolean;
  /** Whether the file had it when planning began. */
  readonly wasLive: boolean;
  /** Deleted by hand while owned. An undo must not bring back a fragment of it. */
  gone: boolean;
  readonly type: Cell<string>;
  /** The type under which options set by hand stay, once the section has no owner. */
  lastType: string;
  readonly options: Map<string, Cell<UciValue>>;
}

export function liveSlot(name: string, section: UciSection): Slot {
  const slot = emptySlot(name, true);
  slot.anonymous = section.anonymous;
  slot.type.live = slot.lastType = section.type;
  section.options.forEach((value, option) => {
    slot.options.set(option, newCell(value));
  });
  return slot;
}

export function emptySlot(name: string, wasLive = false): Slot {
  return {
    name,
    anonymous: false,
    seeded: false,
    wasLive,
    gone: false,
    type: newCell<string>(null),
    lastType: "",
    options: new Map(),
  };
}

export function optionCell(slot: Slot, name: string): Cell<UciValue> {
  let cell = slot.options.get(name);
  if (cell === undefined) {
    cell = newCell<UciValue>(null);
    slot.options.set(name, cell);
  }
  return cell;
}

export function loadEntry(slot: Slot, entry: SectionEntry): void {
  const { type } = slot;
  loadHeld(type, entry.type);
  slot.anonymous = entry.anonymous ?? false;
  slot.seeded = entry.seeded ?? false;
  slot.gone =
    !slot.wasLive && (type.controller === undefined ? type.local : type.controller) !== null;
  slot.lastType ||= type.controller ?? type.local ?? type.former ?? "";
  for (const option of entry.options) {
    loadHeld(optionCell(slot, option[0]), [option[1], option[2], option[3]]);
  }
}

/** Undefined when the slot has no owner. */
export function saveEntry(slot: Slot): SectionEntry | undefined {
  if (!isHeld(slot.type)) return undefined;
  const options: SectionEntry["options"][number][] = [];
  slot.options.forEach((cell, name) => {
    if (!isHeld(cell)) return;
    // Spreading would cost an iterator for each option.
    const held = saveHeld(cell);
    options.push(held.length === 2 ? [name, held[0], held[1]] : [name, ...held]);
  });
  return {
    name: slot.name,
    type: saveHeld(slot.type),
    ...(slot.anonymous && { anonymous: true }),
    ...(slot.seeded && { seeded: true }),
    options,
  };
}

/** The section as one layer of its cells has it, such as an owner's values or the former ones. */
export function layerOf(
  slot: Slot,
  pick: <Value>(cell: Cell<Value>) => Value | null | undefined,
): Pick<UciSection, "type" | "options"> {
  const options = new Map<string, UciValue>();
  slot.options.forEach((cell, name) => {
    const value = pick(cell);
    if (value !== null && value !== undefined) options.set(name, value);
  });
  return { type: pick(slot.type) ?? slot.lastType, options };
}

export function liveLayer(slot: Slot): Pick<UciSection, "type" | "options"> {
  // Every section passes through here, and `layerOf` would make a call for each cell.
  const options = new Map<string, UciValue>();
  slot.options.forEach((cell, name) => {
    if (cell.live !== null) options.set(name, cell.live);
  });
  return { type: slot.type.live ?? slot.lastType, options };
}

/** Whether the file would have this section now. */
export function isPresent(slot: Slot): boolean {
  if (slot.gone) return false;
  return slot.type.live !== null || [...slot.options.values()].some((cell) => cell.live !== null);
}
