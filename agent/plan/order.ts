import type { Slot } from "./slot.ts";

/** Puts `ordered` into the places that its members hold in `slots`. No other slot moves. */
export function permute(slots: readonly Slot[], ordered: readonly Slot[]): Slot[] {
  const moving = new Set(ordered);
  let next = 0;
  return slots.map((slot) => (moving.has(slot) ? (ordered[next++] as Slot) : slot));
}

/**
 * Gives an owner's own sections the order that it wants, since firewall rules depend on it. Those
 * already in the file trade places; a new one goes before the next of them, or else last.
 */
export function arrange(slots: readonly Slot[], own: readonly Slot[]): Slot[] {
  const leading = new Map<Slot, Slot[]>();
  let fresh: Slot[] = [];
  for (const slot of own) {
    if (slot.wasLive) {
      leading.set(slot, fresh);
      fresh = [];
    } else fresh.push(slot);
  }
  const isNew = new Set(own.filter((slot) => !slot.wasLive));
  const settled = permute(
    slots.filter((slot) => !isNew.has(slot)),
    [...leading.keys()],
  );
  return [...settled.flatMap((slot) => [...(leading.get(slot) ?? []), slot]), ...fresh];
}

/** Returns to an earlier order. Slots that it does not know go last. */
export function restoreOrder(slots: readonly Slot[], earlier: readonly Slot[]): Slot[] {
  return [...new Set([...earlier, ...slots])];
}
