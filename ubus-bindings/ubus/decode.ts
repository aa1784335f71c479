import { decodeText } from "../text.ts";
import { viewOf } from "./blob.ts";
import type { UbusTable, UbusValue } from "./bus.ts";
import { malformed } from "./error.ts";
import { MAX_DEPTH, ValueType } from "./values.ts";

/** A place in blobmsg bytes. After `next`, its fields describe one member. */
export class Cursor {
  type = 0;
  name = "";
  /** Where the member's value starts and ends. */
  start = 0;
  end = 0;
  readonly #bytes: Uint8Array;
  readonly #view: DataView;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
  }

  /** Reads the member at `at`, in a container ending at `limit`. Returns where the next starts. */
  next(at: number, limit: number): number {
    if (at + 8 > limit) throw malformed("a value is cut short");
    const view = this.#view;
    const header = view.getInt32(at);
    const end = at + (header & 0xffffff);
    const nameEnd = at + 6 + view.getUint16(at + 4);
    const start = (nameEnd + 4) & ~3;
    if (header >= 0 || end > limit || start > end) throw malformed("a value has a bad header");
    this.type = (header >> 24) & 0x7f;
    this.name = this.#text(at + 6, nameEnd);
    this.start = start;
    this.end = end;
    return (end + 3) & ~3;
  }

  /** The value of a member that is neither a table nor an array. */
  scalar(): null | boolean | number | bigint | string {
    const { type, start } = this;
    const size = this.end - start;
    if (type === ValueType.Int32 && size === 4) return this.#view.getInt32(start);
    if (type === ValueType.Int8 && size === 1) return this.#bytes[start] !== 0;
    if (type === ValueType.String && size > 0) return this.#text(start, start + size - 1);
    if (type === ValueType.Int64 && size === 8) return this.#int64(start);
    if (type === ValueType.Int16 && size === 2) return this.#view.getInt16(start);
    if (type === ValueType.Double && size === 8) return this.#view.getFloat64(start);
    if (type === ValueType.Null) return null;
    throw malformed(`a value has type ${type} and ${size} bytes`);
  }

  #int64(at: number): number | bigint {
    const value = this.#view.getInt32(at) * 2 ** 32 + this.#view.getUint32(at + 4);
    return Number.isSafeInteger(value) ? value : this.#view.getBigInt64(at);
  }

  #text(start: number, nul: number): string {
    if (this.#bytes[nul] !== 0) throw malformed("a string has no end");
    return decodeText(this.#bytes.subarray(start, this.#bytes.indexOf(0, start)));
  }
}

/** The depth inside one more container. */
export function deeper(depth: number): number {
  if (depth >= MAX_DEPTH) throw malformed(`values are nested more than ${MAX_DEPTH} deep`);
  return depth + 1;
}

/**
 * Decodes a table's members, adding them to `table`. Integers are read as signed and an int8 as
 * a boolean; of a repeated name the last value stays.
 */
export function decodeTable(bytes: Uint8Array, table: UbusTable = {}): UbusTable {
  return readTable(new Cursor(bytes), 0, bytes.length, 1, table);
}

function readTable(
  cursor: Cursor,
  start: number,
  end: number,
  depth: number,
  table: UbusTable,
): UbusTable {
  for (let at = start; at < end; ) {
    at = cursor.next(at, end);
    const { name, type } = cursor;
    const value = type === 1 || type === 2 ? readContainer(cursor, depth) : cursor.scalar();
    if (name !== "__proto__") table[name] = value;
    else Object.defineProperty(table, name, { ...ORDINARY_PROPERTY, value });
  }
  return table;
}

const ORDINARY_PROPERTY = { enumerable: true, writable: true, configurable: true };

function readContainer(cursor: Cursor, outerDepth: number): UbusValue {
  const { start, end } = cursor;
  const depth = deeper(outerDepth);
  if (cursor.type === ValueType.Table) return readTable(cursor, start, end, depth, {});
  const items: UbusValue[] = [];
  for (let at = start; at < end; ) {
    at = cursor.next(at, end);
    const { type } = cursor;
    items.push(type === 1 || type === 2 ? readContainer(cursor, depth) : cursor.scalar());
  }
  return items;
}
