import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeText } from "../../../ubus-bindings/text.ts";
import { decodeTable } from "../../../ubus-bindings/ubus/decode.ts";
import { encodeTable } from "../../../ubus-bindings/ubus/encode.ts";
import { decodeExactly } from "../../../ubus-bindings/ubus/exact.ts";
import { printJson } from "../../../ubus-bindings/ubus/json-print.ts";
import { readJson } from "../../../ubus-bindings/ubus/json-read.ts";
import { type EncodableTable, Sized } from "../../../ubus-bindings/ubus/values.ts";
import { describeShared, sharedRows } from "../../lab/shared-data.ts";
import { damaged, failsOnlyAsMalformed } from "./damage.ts";
import { bytesOf, hexOf } from "./recordings.ts";

interface Row {
  name: string;
  json: string;
  hex: string;
  direction: "both" | "encode" | "decode";
  printed: string;
}

describeShared("blobmsg made by libubox", "data/ubus/blobmsg.jsonl", () => {
  // JSON.parse rounds a bigint, and the rows show a byte that is not UTF-8 as U+FFFD.
  const shown = (text: string) => text.replace(/[\udc80-\udcff]/gu, "\ufffd");
  const asJson = (value: unknown) =>
    JSON.stringify(value, (_, item) => {
      if (typeof item === "bigint") return Number(item);
      return typeof item === "string" ? shown(item) : item;
    });

  test.each(sharedRows<Row>("data/ubus/blobmsg.jsonl"))("$name", (row) => {
    const bytes = bytesOf(row.hex);
    expect(shown(printJson(bytes))).toBe(row.printed);
    expect(hexOf(encodeTable(decodeExactly(bytes)))).toBe(row.hex);
    if (row.direction !== "decode") expect(hexOf(encodeTable(readJson(row.json)))).toBe(row.hex);
    if (row.direction !== "encode") {
      expect(asJson(decodeTable(bytes))).toBe(asJson(JSON.parse(row.json)));
    }
  });
});

const roundTrip = (table: EncodableTable) => decodeTable(encodeTable(table));
const nested = (depth: number): EncodableTable => (depth === 1 ? {} : { a: nested(depth - 1) });

describe("values", () => {
  test.each([
    [new Sized("Int8", 200), "8700000900016e00c8000000"],
    [new Sized("Int16", -2), "8600000a00016e00fffe0000"],
    [new Sized("Int32", 2 ** 32 - 1), "8500000c00016e00ffffffff"],
    [new Sized("Int64", 1), "8400001000016e000000000000000001"],
    [new Sized("Double", 1), "8800001000016e003ff0000000000000"],
    [2n ** 64n - 1n, "8400001000016e00ffffffffffffffff"],
    [-0, "8500000c00016e0000000000"],
    [2 ** 63, "8800001000016e0043e0000000000000"],
    [undefined, ""],
  ])("%o has the width it asks for", (n, hex) => {
    expect(hexOf(encodeTable({ n }))).toBe(hex);
  });

  test.each([
    [{ n: new Sized("Int8", 256) }, /256 is not an integer of 8 bits/],
    [{ n: new Sized("Int32", 1.5) }, /1.5 is not an integer/],
    [{ n: 2n ** 64n }, /not an integer of 64 bits/],
    [{ ["n".repeat(65_536)]: 1 }, /name is longer/],
    [nested(65), /nested more than 64 deep/],
  ])("what the format cannot carry is refused: case %#", (table, message) => {
    expect(() => encodeTable(table)).toThrow(message);
  });

  test("an int64 is a number up to 2^53 - 1 and an exact bigint beyond", () => {
    const edge = 2n ** 53n;
    expect(roundTrip({ n: [edge - 1n, edge, edge + 1n, 1n - edge, -edge - 1n] })).toEqual({
      n: [2 ** 53 - 1, edge, edge + 1n, 1 - 2 ** 53, -edge - 1n],
    });
  });

  test("__proto__ is a name like any other", () => {
    const table = roundTrip({ ["__proto__"]: { polluted: true } });
    expect(Object.entries(table)).toEqual([["__proto__", { polluted: true }]]);
    expect(table.polluted).toBeUndefined();
  });

  test.each([decodeTable, decodeExactly])("%o takes 64 levels and no more", (decode) => {
    const deepest = encodeTable(nested(64));
    const header = bytesOf(`82${(deepest.length + 8).toString(16).padStart(6, "0")}00016100`);
    expect(encodeTable(decode(deepest))).toEqual(deepest);
    expect(() => decode(Buffer.concat([header, deepest]))).toThrow(/nested more than 64/);
  });

  test.each([
    ["a length of zero", "8500000000016100"],
    ["a length past the end", "8500001000016100"],
    ["a child longer than its table", "82000010000161008500000c0001620000000001"],
    ["a plain blob", "0500000c0001610000000001"],
    ["a name past the end", "8500000c00ff610000000001"],
    ["a name without NUL", "8500000c0001616100000001"],
    ["a string without NUL", "8300000c0001610061616161"],
    ["a short int32", "8500000a0001610000010000"],
    ["an unknown type", "8900000c0001610000000001"],
  ])("%s is malformed", (_, hex) => {
    expect(() => decodeTable(bytesOf(hex))).toThrow(/^malformed message/);
  });
});

describe("JSON", () => {
  test.each([
    ['{ "a" : 1, "b":[ ], "a": 2 }', '{"a":2,"b":[]}'],
    ['{"n":-99999999999999999999}', '{"n":-9223372036854775808}'],
    [
      '{"d":[0.0078125,0.0234375,1e22]}',
      '{"d":[0.007812,0.023438,10000000000000000000000.000000]}',
    ],
    ['{"d":-1e999}', '{"d":-inf}'],
    ['{"s":"\\f\\b\\/\\ud83d\\ude00\\udc80"}', '{"s":"\\u000c\\b/\u{1f600}\ufffd"}'],
  ])("%s comes back from libubox as %s", (json, printed) => {
    expect(printJson(encodeTable(readJson(json)))).toBe(printed);
  });

  test.each([
    "",
    "[]",
    '{"a"}',
    '{"a":}',
    '{"a":1',
    '{"a":"\\x"}',
    "{}x",
    `{"a":${"[".repeat(99)}`,
  ])("%j is refused with its position", (json) =>
    expect(() => readJson(json)).toThrow(/^bad JSON at character \d+: /),
  );
});

describe("properties", () => {
  const seeded = { seed: 2, numRuns: 300 };
  const text = fc.oneof(
    fc.constantFrom("__proto__", "constructor", "10", ""),
    fc.string({ unit: "binary" }).map((string) => string.replaceAll("\0", "")),
    fc.uint8Array({ min: 1 }).map(decodeText),
  );
  const values = [
    text,
    fc.constantFrom(null, true, false),
    fc.maxSafeInteger(),
    fc.integer(),
    fc.double().filter((n) => !Number.isInteger(n)),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).filter((n) => !Number.isSafeInteger(Number(n))),
  ];
  const tables = fc.object({ key: text, values, maxDepth: 3 }) as fc.Arbitrary<EncodableTable>;

  test("decoding undoes encoding", () => {
    const property = fc.property(tables, (table) => {
      expect(fc.stringify(roundTrip(table))).toBe(fc.stringify(table));
      const bytes = encodeTable(table);
      expect(hexOf(encodeTable(decodeExactly(bytes)))).toBe(hexOf(bytes));
    });
    fc.assert(property, seeded);
  });

  test.each([decodeTable, printJson])("%o fails on any bytes only as malformed", (decode) => {
    fc.assert(fc.property(damaged(tables.map(encodeTable)), failsOnlyAsMalformed(decode)), seeded);
  });

  test("readJson fails on any text only as malformed", () => {
    const json = fc.object().map((value) => Buffer.from(JSON.stringify(value)));
    const read = (bytes: Uint8Array) => readJson(decodeText(bytes));
    fc.assert(fc.property(damaged(json), failsOnlyAsMalformed(read)), seeded);
  });
});
