import { viewOf } from "./blob.ts";
import { decodeMembers, type RawMember } from "./decode.ts";
import { OrderedTable, Sized, ValueType } from "./values.ts";

/** A value that keeps all that `decodeTable` lets go: order, repeated names and widths. */
export type ExactValue = null | string | Sized | readonly ExactValue[] | OrderedTable<ExactValue>;

/** Decodes a table's members so that `encodeTable` gives the same bytes again. */
export function decodeExactly(bytes: Uint8Array): OrderedTable<ExactValue> {
  return tableOf(viewOf(bytes), decodeMembers(bytes));
}

function tableOf(view: DataView, members: RawMember[]): OrderedTable<ExactValue> {
  return new OrderedTable(members.map((member) => [member.name, exactValue(view, member)]));
}

function exactValue(view: DataView, { type, value, start }: RawMember): ExactValue {
  if (value === null || typeof value === "string") return value;
  if (Array.isArray(value)) {
    return type === ValueType.Table
      ? tableOf(view, value)
      : value.map((item) => exactValue(view, item));
  }
  if (typeof value === "boolean") return new Sized("Int8", view.getInt8(start));
  if (type === ValueType.Int16) return new Sized("Int16", value);
  if (type === ValueType.Int32) return new Sized("Int32", value);
  return new Sized(type === ValueType.Int64 ? "Int64" : "Double", value);
}
