/** Finds how much of a configuration NetJSON's own keys can carry, by rendering each attempt. */
import type { UciSection } from "../../../ubus-bindings/uci/model.ts";
import type { JsonObject } from "../configuration.ts";
import { liftResolver } from "./addresses.ts";
import { addedOptions, byType, hasName, tryRender } from "./check.ts";
import { CUSTOM, Draft, type Entries, type Entry } from "./draft.ts";
import { readInterfaces } from "./interfaces.ts";
import { exportRouting, exportSwitches } from "./network.ts";
import { exportRadios } from "./radios.ts";
import { exportSystem } from "./system.ts";
import { exportVpns } from "./vpn.ts";
import { addWifi } from "./wifi.ts";

/** Every attempt corrects all the faults that it finds, so few are needed; this bounds the work. */
const MOST_ATTEMPTS = 12;

export interface Description {
  readonly config: JsonObject;
  /** For each section that `config` carries: its rendered name, and the options that it gained. */
  readonly carried: ReadonlyMap<Entry, Carried>;
}

export interface Carried {
  readonly name: string;
  readonly added: readonly string[];
}

export function describe(packages: Entries, dsa: boolean): Description {
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const draft = new Draft(packages, dsa);
    fill(draft);
    if (!draft.isStale) keepOrder(draft);
    if (draft.isStale) continue;
    const config = Object.fromEntries(draft.config);
    const target = tryRender(config, dsa);
    const carried = new Map<Entry, Carried>();
    for (const [name, entries] of packages) {
      const rendered = byType(target?.packages.get(name)?.uci.sections);
      for (const [type, wanted] of byType(entries.filter((entry) => draft.claimed.has(entry)))) {
        compare(draft, wanted, rendered.get(type) ?? [], carried);
      }
    }
    if (!draft.isStale) return { config, carried };
  }
  return { config: {}, carried: new Map() };
}

function fill(draft: Draft): void {
  exportSystem(draft);
  const interfaces = readInterfaces(draft);
  liftResolver(
    draft,
    interfaces.map(({ fields }) => fields),
  );
  addWifi(draft, interfaces);
  for (const { fields, entries } of interfaces) draft.offer("interfaces", fields, ...entries);
  exportRouting(draft);
  exportSwitches(draft);
  exportRadios(draft);
  exportVpns(draft);
}

/**
 * Custom sections are rendered last, so after one of them the rest of its type must be custom too.
 * In `wireless` that goes for all types, so that no interface comes before its radio.
 */
function keepOrder(draft: Draft): void {
  for (const [name, entries] of draft.packages) {
    const ended = new Set<string>();
    for (const entry of entries) {
      const run = name === "wireless" ? name : entry.type;
      if (!draft.claimed.has(entry)) ended.add(run);
      else if (ended.has(run)) draft.demote(entry, CUSTOM);
    }
  }
}

function compare(
  draft: Draft,
  wanted: readonly Entry[],
  rendered: readonly UciSection[],
  carried: Map<Entry, Carried>,
): void {
  for (const [index, entry] of wanted.entries()) {
    const section = rendered[index];
    // Past a section that is missing or out of place, the pairs mean nothing.
    if (!hasName(entry, section)) {
      draft.demote(entry);
      return;
    }
    const added = addedOptions(entry, section);
    if (added) carried.set(entry, { name: section.name, added });
    else draft.demote(entry);
  }
}
