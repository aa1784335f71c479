import { readText, viewOf } from "./blob.ts";
import type { UbusTable, UbusValue } from "./bus.ts";
import { malformed } from "./error.ts";
import { MAX_DEPTH, ValueType } from "./values.ts";

const { Null, Array: List, Table, String: Text, Int64, Int32, Int16, Int8, Double } = ValueType;
const ORDINARY_PROPERTY = { enumerable: true, writable: true, configurable: true };
const ARGUMENTS_PER_CALL = 4096;

/**
 * Decodes a table's members, adding them to `table`. Integers are read as signed and an int8 as
 * a boolean; of a repeated name the last value stays. Members named in `omit` are passed over.
 */
export function decodeTable(
  bytes: Uint8Array,
  table: UbusTable = {},
  omit: readonly string[] = [],
): UbusTable {
  decodeInto(table, bytes, false, omit);
  return table;
}

/** One member as it was found. The value of a table or an array is its list of members. */
export interface RawMember {
  readonly name: string;
  readonly type: number;
  readonly value: null | boolean | number | bigint | string | RawMember[];
  /** Where the value's bytes start. */
  readonly start: number;
}

/** Decodes a table's members into a list, which keeps their order, types and repeated names. */
export function decodeMembers(bytes: Uint8Array): RawMember[] {
  const members: RawMember[] = [];
  decodeInto(members, bytes, true, []);
  return members;
}

type Container = Record<string, unknown> | unknown[];

/** Passed along, not closed over: recursive closures would hold the bytes until a full collection. */
interface Source {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** One character per byte. Slicing it costs far less than a `subarray`, and gives a key. */
  readonly raw: string;
  /** Null for a name that is omitted. */
  readonly names: Map<string, string | null>;
  readonly omit: readonly string[];
  readonly asMembers: boolean;
}

function decodeInto(
  root: Container,
  bytes: Uint8Array,
  asMembers: boolean,
  omit: readonly string[],
): void {
  const raw = characterPerByte(bytes);
  fill(
    { bytes, view: viewOf(bytes), raw, names: new Map(), omit, asMembers },
    root,
    0,
    bytes.length,
    1,
  );
}

/**
 * A list of 500 Wi-Fi clients has 20,000 members, and in an interpreter every call and property
 * read counts. So this is one loop over local variables, which decodes each distinct name once.
 */
// biome-ignore lint/complexity/noExcessiveCognitiveComplexity: splitting it costs a call per member
function fill(
  source: Source,
  container: Container,
  from: number,
  limit: number,
  depth: number,
): Container {
  const { bytes, view, raw, names, asMembers } = source;
  const isList = Array.isArray(container);
  for (let at = from; at < limit; ) {
    if (at + 8 > limit) throw malformed("a value is cut short");
    const header = view.getInt32(at);
    const type = (header >> 24) & 0x7f;
    const end = at + (header & 0xffffff);
    const nameEnd = at + 7 + view.getUint16(at + 4);
    const start = (nameEnd + 3) & ~3;
    // The header's sign bit marks a blobmsg.
    if (header >= 0 || end > limit || start > end) throw malformed("a value has a bad header");
    let name = names.get(raw.slice(at + 6, nameEnd));
    if (name === undefined) name = newName(source, at + 6, nameEnd);
    at = (end + 3) & ~3;
    if (name === null) continue;

    let value: unknown;
    if (type === Int32 && end - start === 4) value = view.getInt32(start);
    else if (type === Int8 && end - start === 1) value = bytes[start] !== 0;
    else if (type === Text) value = readText(bytes, start, end);
    else value = otherValue(source, type, start, end, depth);

    if (isList) container.push(asMembers ? { name, type, value, start } : value);
    else if (name !== "__proto__") container[name] = value;
    else Object.defineProperty(container, name, { ...ORDINARY_PROPERTY, value });
  }
  return container;
}

function newName({ bytes, raw, names, omit }: Source, start: number, end: number): string | null {
  const text = readText(bytes, start, end);
  const name = omit.includes(text) ? null : text;
  names.set(raw.slice(start, end), name);
  return name;
}

function otherValue(
  source: Source,
  type: number,
  start: number,
  end: number,
  depth: number,
): unknown {
  if (type !== Table && type !== List) return readScalar(source.view, type, start, end - start);
  if (depth >= MAX_DEPTH) throw malformed(`values are nested more than ${MAX_DEPTH} deep`);
  return fill(source, type === Table && !source.asMembers ? {} : [], start, end, depth + 1);
}

function readScalar(view: DataView, type: number, at: number, size: number): UbusValue {
  if (type === Int64 && size === 8) {
    const value = view.getInt32(at) * 2 ** 32 + view.getUint32(at + 4);
    return Number.isSafeInteger(value) ? value : view.getBigInt64(at);
  }
  if (type === Int16 && size === 2) return view.getInt16(at);
  if (type === Double && size === 8) return view.getFloat64(at);
  if (type === Null) return null;
  throw malformed(`a value has type ${type} and ${size} bytes`);
}

function characterPerByte(bytes: Uint8Array): string {
  const parts: string[] = [];
  for (let at = 0; at < bytes.length; at += ARGUMENTS_PER_CALL) {
    const part = bytes.subarray(at, at + ARGUMENTS_PER_CALL);
    parts.push(Reflect.apply(String.fromCharCode, undefined, part));
  }
  return parts.join("");
}
