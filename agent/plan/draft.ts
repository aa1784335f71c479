import type { UciSection } from "../../ubus-bindings/uci/model.ts";
import { anonymousName } from "../../ubus-bindings/uci/names.ts";
import { beneath, isHeld } from "./cell.ts";
import { fingerprint } from "./compare.ts";
import type { Owner, PackageEntry, SectionEntry } from "./ledger.ts";
import { NameCounter } from "./name-counter.ts";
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
  /** For each owner that replaces the package, the order to return to. */
  readonly replaced: { [owner in Owner]?: Slot[] | undefined };
}

type SavedDraft = Pick<PackageEntry, "sections" | "replaced">;

export function loadDraft(
  name: string,
  live: readonly UciSection[],
  saved: SavedDraft | undefined,
): Draft {
  const entries = saved?.sections ?? [];
  const keyOf = anonymousKeys(entries);
  const slots = new Map<string, Slot>();
  for (const section of live) {
    const key = section.anonymous ? keyOf(section) : section.name;
    slots.set(key, liveSlot(key, section));
  }
  for (const entry of entries) {
    const slot = slots.get(entry.name) ?? emptySlot(entry.name);
    loadEntry(slot, entry);
    slots.set(entry.name, slot);
  }
  const replaced: Draft["replaced"] = {};
  for (const owner of OWNERS) {
    replaced[owner] = saved?.replaced?.[owner]?.flatMap((key) => slots.get(key) ?? []);
  }
  return { name, slots: [...slots.values()], replaced };
}

/**
 * Keys anonymous sections by type and rank. One that a replacement removed and a person put back,
 * as from a backup, gets its old key, so that the undo does not add it a second time.
 */
function anonymousKeys(entries: readonly SectionEntry[]): (section: UciSection) => string {
  const removed = new Map<string, string[]>();
  const taken = new Set<string>();
  for (const entry of entries.filter(({ name }) => name.startsWith("@"))) {
    const slot = emptySlot(entry.name);
    loadEntry(slot, entry);
    const print = fingerprint(layerOf(slot, beneath));
    const keys = removed.get(print) ?? [];
    removed.set(print, keys);
    keys.push(entry.name);
    taken.add(entry.name);
  }
  const counter = new NameCounter((key) => taken.has(key));
  return (section: UciSection): string => {
    const known = removed.size > 0 ? removed.get(fingerprint(section))?.shift() : undefined;
    return known ?? counter.next(`@${section.type} `);
  };
}

export function saveDraft(draft: Draft): SavedDraft {
  const sections = draft.slots.flatMap((slot) => saveEntry(slot) ?? []);
  const orders = OWNERS.flatMap((owner) => {
    const kept = draft.replaced[owner]?.filter((slot) => isHeld(slot.type) || isPresent(slot));
    return kept ? [[owner, kept.map((slot) => slot.name)] as const] : [];
  });
  return orders.length > 0 ? { replaced: Object.fromEntries(orders), sections } : { sections };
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
