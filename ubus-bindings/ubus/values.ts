/** The types of a blobmsg value. A boolean is an `Int8`. */
export const ValueType = {
  Null: 0,
  Array: 1,
  Table: 2,
  String: 3,
  Int64: 4,
  Int32: 5,
  Int16: 6,
  Int8: 7,
  Double: 8,
} as const;

/** How many tables and arrays may enclose a value, the outermost table included. */
export const MAX_DEPTH = 64;

/**
 * A number with its wire type spelt out, for C services, which ignore an argument of the wrong
 * width. Integers have no sign on the wire, so both -1 and 2^32 - 1 fit an `Int32`.
 */
export class Sized {
  readonly type: number;
  readonly value: number | bigint;

  constructor(type: "Int8" | "Int16" | "Int32" | "Int64" | "Double", value: number | bigint) {
    this.type = ValueType[type];
    this.value = value;
  }
}

/** A table that an object cannot express: one with repeated names, or integer names in order. */
export class OrderedTable<Value> {
  readonly members: readonly (readonly [name: string, value: Value])[];

  constructor(members: readonly (readonly [name: string, value: Value])[]) {
    this.members = members;
  }
}

/** Members that are undefined are left out. */
export type EncodableTable =
  OrderedTable<Encodable> | { readonly [name: string]: Encodable | undefined };

/** A whole number goes as an int32 if it fits, else as an int64; a bigint always as an int64. */
export type Encodable =
  null | boolean | number | bigint | string | Sized | readonly Encodable[] | EncodableTable;
