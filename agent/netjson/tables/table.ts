/** How NetJSON fields and UCI options correspond. Rendering runs a table forwards, export back. */
import type { UciValue } from "../../../ubus-bindings/uci/model.ts";
import type { Json } from "../configuration.ts";

export interface Codec {
  /** Absent where the option simply spells the value. Undefined leaves the option out. */
  readonly write?: (value: Json) => Json | undefined;
  /** Text that it does not understand comes back unchanged. */
  readonly read: (value: UciValue) => Json;
}

/** A field, its option, and how the value changes on the way. */
export type Row = readonly [field: string, option: string, codec?: Codec];

/** A field that no row names becomes the option of the same name. */
export interface Table {
  readonly rows: readonly Row[];
  /** The rows that rendering has to act on. */
  readonly changes: readonly Row[];
}

export function table(...rows: Row[]): Table {
  return {
    rows,
    changes: rows.filter(([field, option, codec]) => field !== option || codec?.write),
  };
}

export function words(text: string): string[] {
  return text.match(/\S+/g) ?? [];
}

/** Rows for fields that keep their names. */
export function each(codec: Codec, fields: string): Row[] {
  return words(fields).map((field) => [field, field, codec]);
}

export const INTEGER: Codec = {
  read: (value) => (/^(?:0|-?[1-9]\d{0,14})$/.test(String(value)) ? Number(value) : value),
};

export const FLAG: Codec = { read: (value) => (value === "1" ? true : value !== "0" && value) };

export const NEGATED: Codec = {
  write: (value) => !value,
  read: (value) => (value === "0" ? true : value !== "1" && value),
};

/** Editors fill in 0 for "not set". */
export const POSITIVE: Codec = { ...INTEGER, write: (value) => value || undefined };

/** Pairs of a NetJSON value and its UCI spelling. Backwards, the first pair that fits counts. */
export function choice(pairs: Readonly<Record<string, string>>): Required<Codec> {
  const forwards = new Map<Json, string>(Object.entries(pairs));
  return {
    write: (value) => forwards.get(value) ?? value,
    read: (value) => Object.keys(pairs).find((key) => pairs[key] === value) ?? value,
  };
}
