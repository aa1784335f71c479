import type { UbusTable, UbusValue } from "./bus.ts";

/** Turns whatever a service sent into a value of a known type. Never throws. */
export type Shape<Value> = (value: UbusValue | undefined) => Value;

type Fields = Readonly<Record<string, Shape<unknown>>>;
type Shaped<F extends Fields> = { readonly [Name in keyof F]: ReturnType<F[Name]> };

export function isTable(value: UbusValue | undefined): value is UbusTable {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function text(value: UbusValue | undefined): string | undefined {
  return typeof value === "string" ? value : undefined;
}

export function flag(value: UbusValue | undefined): boolean | undefined {
  return typeof value === "boolean" ? value : undefined;
}

/** A finite number; beyond 2^53 the nearest one. */
export function number(value: UbusValue | undefined): number | undefined {
  if (typeof value === "bigint") return Number(value);
  return typeof value === "number" && Number.isFinite(value) ? value : undefined;
}

/** An unsigned integer of this many bits, which decoding has read as signed. */
export function unsigned(bits: 32 | 64): Shape<number | undefined> {
  return (value) => {
    const signed = number(value);
    if (!Number.isInteger(signed) || signed === undefined) return undefined;
    if (signed >= 0) return signed;
    return signed >= -(2 ** (bits - 1)) ? signed + 2 ** bits : undefined;
  };
}

/** The named fields of a table. Anything else counts as an empty table. */
export function record<F extends Fields>(fields: F): Shape<Shaped<F>> {
  const entries = Object.entries(fields);
  return (value) => {
    const table = isTable(value) ? value : {};
    const result: Record<string, unknown> = {};
    for (const [name, shape] of entries) {
      const field = shape(table[name]);
      if (field !== undefined) result[name] = field;
    }
    return result as Shaped<F>;
  };
}

/** Like `record`, but undefined for anything that is not a table. */
export function optionalRecord<F extends Fields>(fields: F): Shape<Shaped<F> | undefined> {
  const shape = record(fields);
  return (value) => (isTable(value) ? shape(value) : undefined);
}

/** The items of an array that have the shape. */
export function listOf<Item>(shape: Shape<Item | undefined>): Shape<Item[]> {
  return (value) =>
    Array.isArray(value) ? value.map(shape).filter((item) => item !== undefined) : [];
}

/** The members of a table that have the shape, by name. */
export function mapOf<Item>(shape: Shape<Item | undefined>): Shape<Map<string, Item>> {
  return (value) => {
    const items = new Map<string, Item>();
    for (const [name, member] of Object.entries(isTable(value) ? value : {})) {
      const item = shape(member);
      if (item !== undefined) items.set(name, item);
    }
    return items;
  };
}
