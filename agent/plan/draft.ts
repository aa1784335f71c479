import type { UciSection } from "../../ubus-bindings/uci/model.ts";
import { anonymousName } from "../../ubus-bindings/uci/names.ts";
import { beneath, isHeld } from "./cell.ts";
import { fingerprint } from "./compare.ts";
import { addTo } from "./groups.ts";
import type { Owner, PackageEntry } from "./ledger.ts";
import { NameCounter } from "./name-counter.ts";
import { restoreOrder } from "./order.ts";
import {
  emptySlot,
  isPresent,
  layerOf,
  liveLayer,
  liveSlot,
  loadEntry,
  type Slot,
  saveEntry,
} from "./slot.ts";

const OWNERS: readonly Owner[] = ["controller", "local"];

/** The sections of one package while it is being planned. */
export interface Draft {
  readonly name: string;
  /** In file order. */
  slots: Slot[];
  /** Those of the latest target first, in its order: identical sections are told apart by this. */
  ranked: Slot[];
  /** For each owner that replaces the package, the order to return to. */
  readonly replaced: { [owner in Owner]?: Slot[] | undefined };
}

export type SavedDraft = Pick<PackageEntry, "sections" | "replaced">;

export function loadDraft(
  name: string,
  live: readonly UciSection[],
  saved: SavedDraft | undefined,
): Draft {
  const entries = saved?.sections ?? [];
  const keyOf = anonymousKeys(saved);
  const slots = new Map<string, Slot>();
  for (const section of live) {
    const key = section.anonymous ? keyOf(section) : section.name;
    slots.set(key, liveSlot(key, section));
  }
  const ranked = entries.map((entry) => {
    const slot = slots.get(entry.name) ?? emptySlot(entry.name);
    loadEntry(slot, entry);
    slots.set(entry.name, slot);
    return slot;
  });
  const replaced: Draft["replaced"] = {};
  for (const owner of OWNERS) {
    replaced[owner] = saved?.replaced?.[owner]?.flatMap((key) => slots.get(key) ?? []);
  }
  return { name, slots: [...slots.values()], ranked, replaced };
}

/**
 * Keys anonymous sections by type and rank. One that a replacement removed and a person put back,
 * as from a backup, gets its old key, so that the undo does not add it a second time. So does one
 * that openwisp-config added for the controller.
 */
function anonymousKeys(saved: SavedDraft | undefined): (section: UciSection) => string {
  const entries = saved?.sections ?? [];
  const ordered = new Set(Object.values(saved?.replaced ?? {}).flat());
  const removed = new Map<string, string[]>();
  const taken = new Set<string>();
  for (const entry of entries.filter(({ name }) => name.startsWith("@"))) {
    const slot = emptySlot(entry.name);
    loadEntry(slot, entry);
    const content = layerOf(slot, (cell) => cell.controller ?? beneath(cell));
    addTo(removed, fingerprint(content), entry.name);
    taken.add(entry.name);
  }
  const counter = new NameCounter((key) => taken.has(key));
  return (section: UciSection): string => {
    const key = counter.next(anonymousStem(section.type));
    // A key in a saved order is that of a section which the replacement spared.
    if (removed.size === 0 || ordered.has(key)) return key;
    return removed.get(fingerprint(section))?.shift() ?? key;
  };
}

function anonymousStem(type: string): string {
  return `@${type} `;
}

export function saveDraft(draft: Draft): SavedDraft {
  const sections = restoreOrder(draft.slots, draft.ranked).flatMap((slot) => saveEntry(slot) ?? []);
  const replacing = OWNERS.filter((owner) => draft.replaced[owner]);
  if (replacing.length === 0) return { sections };
  const keys = keysOnLoad(draft);
  const orders = replacing.map((owner) => [
    owner,
    draft.replaced[owner]?.flatMap((slot) => keys.get(slot) ?? []),
  ]);
  return { replaced: Object.fromEntries(orders), sections };
}

/** The key that the next plan will give each slot that is still there. */
function keysOnLoad({ slots }: Draft): Map<Slot, string> {
  const keys = new Map(slots.filter(({ type }) => isHeld(type)).map((slot) => [slot, slot.name]));
  const taken = new Set(keys.values());
  const counter = new NameCounter((key) => taken.has(key));
  for (const slot of slots) {
    if (keys.has(slot) || !isPresent(slot)) continue;
    const stem = anonymousStem(slot.type.live ?? slot.lastType);
    keys.set(slot, slot.anonymous ? counter.next(stem) : slot.name);
  }
  return keys;
}

/** What the file is to hold. */
export function draftSections(draft: Draft): UciSection[] {
  return draft.slots.filter(isPresent).map((slot, index) => {
    const { type, options } = liveLayer(slot);
    const anonymous = slot.name.startsWith("@") || (slot.anonymous && !isHeld(slot.type));
    const name = anonymous ? anonymousName(index + 1, type) : slot.name;
    return { type, name, anonymous, options };
  });
}
