import type { Held, Owner } from "./ledger.ts";

/**
 * One value while it is being planned: a section's type, an option, or a file's mode. `null` is
 * absent. An owner that does not set the value has `undefined`; with no owner, `former` is unused.
 */
export interface Cell<Value> {
  live: Value | null;
  former: Value | null;
  controller: Value | null | undefined;
  local: Value | null | undefined;
}

export function newCell<Value>(live: Value | null): Cell<Value> {
  return { live, former: null, controller: undefined, local: undefined };
}

export function isHeld<Value>(cell: Cell<Value>): boolean {
  return cell.controller !== undefined || cell.local !== undefined;
}

/** What is there, or would be without any owner. */
export function beneath<Value>(cell: Cell<Value>): Value | null {
  return isHeld(cell) ? cell.former : cell.live;
}

/** Records the owner's value, and puts it in force unless the controller's hides it. */
export function claim<Value>(cell: Cell<Value>, owner: Owner, value: Value | null): void {
  if (!isHeld(cell)) cell.former = cell.live;
  cell[owner] = value;
  if (owner === "controller" || cell.controller === undefined) cell.live = value;
}

/** Withdraws the owner's value, if it has one, and uncovers what lies beneath. */
export function release<Value>(cell: Cell<Value>, owner: Owner): void {
  if (cell[owner] === undefined) return;
  cell[owner] = undefined;
  if (cell.controller === undefined)
    cell.live = cell.local === undefined ? cell.former : cell.local;
}

export function loadHeld<Value>(cell: Cell<Value>, held: Held<Value>): void {
  cell.former = held[0];
  cell.controller = held[1] === false ? undefined : held[1];
  cell.local = held[2];
}

export function saveHeld<Value>({ former, controller, local }: Cell<Value>): Held<Value> {
  const first = controller === undefined ? false : controller;
  return local === undefined ? [former, first] : [former, first, local];
}
