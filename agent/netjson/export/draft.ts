/** One attempt at describing a configuration with NetJSON's own keys. */
import type { UciSection } from "../../../ubus-bindings/uci/model.ts";
import type { Json, JsonObject } from "../configuration.ts";
import type { Fields } from "../render/fields.ts";
import type { Table } from "../tables/table.ts";
import { tryRender } from "./check.ts";

/** The forms that a section is tried in, each when the one before did not give it back. */
export const NATURAL = 0;
/** Still a NetJSON object, but with more options passed through as they are. */
export const LITERAL = 1;
export const CUSTOM = 2;

/** A section of the router. An anonymous one has been given a name that is free in its package. */
export interface Entry extends UciSection {
  form: number;
}

export type Entries = ReadonlyMap<string, readonly Entry[]>;

export class Draft {
  readonly config: Fields = new Map();
  /** The sections that `config` stands for. */
  readonly claimed = new Set<Entry>();
  /** Set once a section has changed its form, which calls for another attempt. */
  isStale = false;
  readonly dsa: boolean;
  readonly packages: Entries;
  private readonly items = new Set<string>();

  constructor(packages: Entries, dsa: boolean) {
    this.packages = packages;
    this.dsa = dsa;
  }

  /** The sections whose whole type matches `types`, and that may still take a NetJSON form. */
  open(name: string, types: string): Entry[] {
    const pattern = new RegExp(`^(?:${types})$`);
    return (this.packages.get(name) ?? []).filter(
      ({ type, form }) => form < CUSTOM && pattern.test(type),
    );
  }

  demote(entry: Entry, form: number = entry.form + 1): void {
    this.isStale ||= form > entry.form;
    entry.form = form;
  }

  /** Claims the sections if `part` is a valid document. If not, the first takes its next form. */
  claim(part: JsonObject, entries: readonly Entry[]): boolean {
    const isValid = tryRender(part, this.dsa) !== undefined;
    if (isValid) for (const entry of entries) this.claimed.add(entry);
    else if (entries[0]) this.demote(entries[0]);
    return isValid;
  }

  /** The list under `key`, which is made if need be. */
  list(key: string): JsonObject[] {
    if (!this.config.has(key)) this.config.set(key, []);
    return this.config.get(key) as JsonObject[];
  }

  /** Adds an item to a list, unless it is invalid or, which NetJSON forbids, there already. */
  offer(key: string, fields: Fields, ...entries: Entry[]): void {
    const item = objectOf(fields);
    const text = key + JSON.stringify(item);
    if (!this.items.has(text) && this.claim({ [key]: [item] }, entries)) this.list(key).push(item);
    this.items.add(text);
  }
}

/** Runs tables backwards over a copy of some options. */
export function toFields(
  options: ReadonlyMap<string, Json | undefined>,
  ...tables: (Table | undefined)[]
): Fields {
  const fields: Fields = new Map(options);
  for (const [field, option, codec] of tables.flatMap((table) => table?.rows ?? [])) {
    const value = options.get(option) as string | string[] | undefined;
    if (value === undefined) continue;
    if (field !== option) fields.delete(option);
    fields.set(field, codec ? codec.read(value) : value);
  }
  return fields;
}

/** Fields that say what an object is come first. */
const LEADING = ["name", "type", "network", "protocol"];

export function objectOf(fields: Fields): JsonObject {
  const sorted = new Map([...LEADING.map((key) => [key, undefined] as const), ...fields]);
  return Object.fromEntries([...sorted].filter(([, value]) => value !== undefined));
}

/** Records a section's name under `key`, where rendering would not come to it by itself. */
export function keepName(fields: Fields, key: string, entry: Entry, automatic: string): Fields {
  return entry.anonymous || entry.name === automatic ? fields : fields.set(key, entry.name);
}
