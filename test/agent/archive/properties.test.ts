import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { gunzip } from "../../../agent/archive/gzip.ts";
import { readTar } from "../../../agent/archive/tar.ts";
import { Refusal } from "../../../agent/problems/problem.ts";
import { buildTar } from "../../lab/tar.ts";
import { damaged } from "../../ubus-bindings/ubus/damage.ts";

const RUNS = { seed: 20240611, numRuns: Number(process.env.PROPERTY_RUNS ?? 300) };

function orRefusal<Result>(act: () => Result): Result | Refusal {
  try {
    return act();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** Repeats give long matches, so that little input unpacks to much. */
const data = fc
  .tuple(fc.uint8Array({ minLength: 1, maxLength: 900, size: "max" }), fc.nat(20_000))
  .map(([pattern, length]) => Buffer.alloc(length, pattern));
const pack = (bytes: Buffer, level: number) => gzipSync(bytes, { level });
const level = fc.constantFrom(0, 1, 9);

test("gunzip undoes zlib up to its limit, and refuses one byte more whatever size is declared", () => {
  const lie = fc.option(fc.nat(30_000));
  const property = fc.property(data, level, lie, (bytes, level, declared) => {
    fc.pre(bytes.length > 0);
    const packed = pack(bytes, level);
    expect(bytes.equals(gunzip(packed, 4 * bytes.length))).toBe(true);
    if (declared !== null) packed.writeUInt32LE(declared, packed.length - 4);
    expect(() => gunzip(packed, 4 * bytes.length - 1)).toThrow("a quarter of free RAM");
  });
  fc.assert(property, RUNS);
});

test("damaged gzip gives the true data within the limit, or a refusal", () => {
  const cases = fc
    .tuple(data, level)
    .chain(([bytes, level]) =>
      fc.tuple(fc.constant(bytes), damaged(fc.constant(pack(bytes, level)))),
    );
  const property = fc.property(cases, fc.nat(30_000), ([bytes, packed], limit) => {
    const result = orRefusal(() => gunzip(packed, 4 * limit));
    if (result instanceof Refusal) return;
    expect(result.buffer.byteLength).toBeLessThanOrEqual(limit);
    expect(bytes.equals(result)).toBe(true);
  });
  fc.assert(property, RUNS);
});

const members = fc.array(
  fc.record({
    path: fc.string({
      unit: fc.constantFrom(..."a/. é=\n"),
      minLength: 1,
      maxLength: 150,
      size: "max",
    }),
    content: fc.uint8Array({ maxLength: 1100, size: "max" }),
    mode: fc.nat(0o7777),
  }),
  { minLength: 1, maxLength: 3 },
);

test("readTar gives back any members", () => {
  const property = fc.property(members, (list) => {
    const read = readTar(new Uint8Array(buildTar(list)));
    expect(read.map(({ name, data, mode }) => ({ path: name, content: data, mode }))).toEqual(list);
  });
  fc.assert(property, RUNS);
});

/** Random damage nearly always stops at the header's checksum, so this mends it. */
function forge(tar: Buffer, edits: [at: number, text: string][]): Buffer {
  for (const [at, text] of edits) tar.write(text, at, "latin1");
  tar.fill(" ", 148, 156);
  const sum = tar.subarray(0, 512).reduce((total, byte) => total + byte);
  tar.write(`${sum.toString(8).padStart(6, "0")}\0`, 148);
  return tar;
}

test("a forged tar header gives a refusal, or members that lie apart inside the input", () => {
  const [MODE, SIZE, TYPE, MAGIC, PREFIX] = [100, 124, 156, 257, 345];
  const text = fc.string({ unit: fc.constantFrom(..."01779 -xLKg5\0\x80\xff"), maxLength: 12 });
  const place = fc.oneof(fc.constantFrom(MODE, SIZE, SIZE + 7, TYPE, MAGIC, PREFIX), fc.nat(540));
  const edits = fc.array(fc.tuple(place, text), { minLength: 1, maxLength: 3 });
  let accepted = 0;
  const property = fc.property(members, edits, (list, changes) => {
    const tar = new Uint8Array(forge(buildTar(list), changes));
    const result = orRefusal(() => readTar(tar));
    if (result instanceof Refusal) return;
    accepted++;
    let end = 0;
    for (const { data, mode } of result) {
      expect(data.buffer === tar.buffer && data.byteOffset >= end + 512).toBe(true);
      expect(mode & 0o7777).toBe(mode);
      end = data.byteOffset + data.length;
    }
    expect(end + 512).toBeLessThanOrEqual(tar.length);
  });
  fc.assert(property, RUNS);
  expect(accepted / RUNS.numRuns).toBeGreaterThan(0.2);
});
