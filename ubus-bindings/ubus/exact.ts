import { viewOf } from "./blob.ts";
import { Cursor, deeper } from "./decode.ts";
import { OrderedTable, Sized, ValueType } from "./values.ts";

/** A value that keeps all that `decodeTable` lets go: order, repeated names and widths. */
export type ExactValue = null | string | Sized | readonly ExactValue[] | OrderedTable<ExactValue>;

/** Decodes a table's members so that `encodeTable` gives the same bytes again. */
export function decodeExactly(bytes: Uint8Array): OrderedTable<ExactValue> {
  const cursor = new Cursor(bytes);

  function members(start: number, end: number, depth: number): [string, ExactValue][] {
    const found: [string, ExactValue][] = [];
    for (let at = start; at < end; ) {
      at = cursor.next(at, end);
      found.push([cursor.name, value(depth)]);
    }
    return found;
  }

  function value(depth: number): ExactValue {
    const { type, start, end } = cursor;
    if (type === ValueType.Table) return new OrderedTable(members(start, end, deeper(depth)));
    if (type === ValueType.Array) return members(start, end, deeper(depth)).map(([, item]) => item);
    const scalar = cursor.scalar();
    if (scalar === null || typeof scalar === "string") return scalar;
    if (typeof scalar === "boolean") return new Sized("Int8", viewOf(bytes).getInt8(start));
    if (type === ValueType.Int16) return new Sized("Int16", scalar);
    if (type === ValueType.Int32) return new Sized("Int32", scalar);
    return new Sized(type === ValueType.Int64 ? "Int64" : "Double", scalar);
  }

  return new OrderedTable(members(0, bytes.length, 1));
}
