import { encodeText } from "../text.ts";
import { BlobWriter, beforeNul, EXTENDED } from "./blob.ts";
import { unsendable } from "./error.ts";
import {
  type Encodable,
  type EncodableTable,
  MAX_DEPTH,
  OrderedTable,
  Sized,
  ValueType,
} from "./values.ts";

const MAX_NAME_BYTES = 0xffff;

/** A table's members as blobmsg, with no outer header. As in libubox, text ends at a NUL. */
export function encodeTable(table: EncodableTable): Uint8Array {
  const writer = new BlobWriter();
  writeValue(writer, table, 0);
  return writer.finish();
}

function writeMember(writer: BlobWriter, name: string, value: Encodable, depth: number): void {
  const nameBytes = encodeText(beforeNul(name));
  if (nameBytes.length > MAX_NAME_BYTES) throw unsendable("a name is longer than 65535 bytes");
  const start = writer.open();
  writer.u16(nameBytes.length);
  writer.raw(nameBytes);
  writer.u8(0);
  writer.pad();
  writer.close(start, EXTENDED | writeValue(writer, value, depth));
}

/** Returns the type that it wrote. */
function writeValue(writer: BlobWriter, value: Encodable, depth: number): number {
  switch (typeof value) {
    case "string":
      writer.text(value);
      return ValueType.String;
    case "boolean":
      return writeNumber(writer, ValueType.Int8, Number(value));
    case "bigint":
      return writeNumber(writer, ValueType.Int64, value);
    case "number":
      return writeNumber(writer, narrowestType(value), value);
  }
  if (value === null) return ValueType.Null;
  if (value instanceof Sized) return writeNumber(writer, value.type, value.value);
  if (depth >= MAX_DEPTH) throw unsendable(`values are nested more than ${MAX_DEPTH} deep`);
  if (Array.isArray(value)) {
    for (const item of value) writeMember(writer, "", item ?? null, depth + 1);
    return ValueType.Array;
  }
  const members = value instanceof OrderedTable ? value.members : Object.entries(value);
  for (const [name, member] of members) {
    if (member !== undefined) writeMember(writer, name, member, depth + 1);
  }
  return ValueType.Table;
}

function narrowestType(value: number): number {
  if ((value | 0) === value) return ValueType.Int32;
  const fits = Number.isInteger(value) && value >= -(2 ** 63) && value < 2 ** 63;
  return fits ? ValueType.Int64 : ValueType.Double;
}

function writeNumber(writer: BlobWriter, type: number, value: number | bigint): number {
  if (type === ValueType.Double) writer.double(Number(value));
  else if (type === ValueType.Int64) writer.u64(BigInt(fitting(value, 64)));
  else if (type === ValueType.Int32) writer.u32(Number(fitting(value, 32)));
  else if (type === ValueType.Int16) writer.u16(Number(fitting(value, 16)));
  else writer.u8(Number(fitting(value, 8)));
  return type;
}

/** The value, if that many bits hold it as either a signed or an unsigned integer. */
function fitting(value: number | bigint, bits: number): number | bigint {
  const whole = typeof value === "bigint" || Number.isInteger(value);
  if (whole && value >= -(2 ** (bits - 1)) && value < 2 ** bits) return value;
  throw unsendable(`${value} is not an integer of ${bits} bits`);
}
