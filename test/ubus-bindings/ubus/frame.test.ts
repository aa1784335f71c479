import fc from "fast-check";
import { expect, test } from "vitest";
import { encodeTable } from "../../../ubus-bindings/ubus/encode.ts";
import { decodeExactly } from "../../../ubus-bindings/ubus/exact.ts";
import {
  decodeFrame,
  encodeFrame,
  FrameReader,
  MAX_BLOB,
} from "../../../ubus-bindings/ubus/frame.ts";
import { describeShared, sharedRows } from "../../lab/shared-data.ts";
import { damaged, failsOnlyAsMalformed } from "./damage.ts";
import { bytesOf, EXCHANGES, type Exchange, frameOf, hexOf, wholeFrames } from "./recordings.ts";

const read = (bytes: Uint8Array) => [...new FrameReader().read(bytes)];

describeShared("frames recorded from ubusd and libubus", EXCHANGES, () => {
  test.each(sharedRows<Exchange>(EXCHANGES))("$name is decoded and encoded again", (exchange) => {
    for (const recorded of wholeFrames(exchange)) {
      const frame = frameOf(recorded);
      for (const name of ["data", "signature"] as const) {
        const table = frame.attributes[name];
        if (table) frame.attributes[name] = encodeTable(decodeExactly(table));
      }
      expect(hexOf(encodeFrame(frame))).toBe(recorded.hex);
    }
  });
});

test("unknown attributes are skipped", () => {
  const frame = decodeFrame(bytesOf("00010007000000090000001463000005ff0000000100000800000004"));
  expect(frame).toEqual({ type: 1, seq: 7, peer: 9, attributes: { status: 4 } });
});

test("a blob of exactly 1 MiB passes, and a larger one is refused from its header", () => {
  const withData = (size: number) =>
    encodeFrame({ type: 2, seq: 1, peer: 0, attributes: { data: new Uint8Array(size) } });
  expect(read(withData(MAX_BLOB - 8))[0]?.attributes.data).toHaveLength(MAX_BLOB - 8);
  expect(() => withData(MAX_BLOB - 7)).toThrow(/larger than 1 MiB/);
  expect(() => read(bytesOf("000200010000000000100001"))).toThrow(/larger than 1 MiB/);
});

const seeded = { seed: 2, numRuns: 300 };
const u32 = fc.integer({ min: 0, max: 2 ** 32 - 1 });
const frames = fc.record({
  type: fc.nat(255),
  seq: fc.nat(0xffff),
  peer: u32,
  attributes: fc.record(
    {
      objid: u32,
      method: fc.string(),
      data: fc.uint8Array(),
      noReply: fc.boolean(),
      subscribers: fc.array(u32),
    },
    { requiredKeys: [] },
  ),
});

test("frames survive however reads split and merge them, even in a reused buffer", () => {
  const property = fc.property(fc.array(frames), fc.integer({ min: 1, max: 99 }), (sent, size) => {
    const stream = Buffer.concat(sent.map(encodeFrame));
    const reader = new FrameReader();
    const buffer = new Uint8Array(size);
    const received = [];
    for (let at = 0; at < stream.length; at += size) {
      received.push(...reader.read(buffer.subarray(0, stream.copy(buffer, 0, at))));
    }
    expect(received).toEqual(sent);
    expect(reader.midFrame).toBe(false);
  });
  fc.assert(property, seeded);
});

test.each([read, decodeFrame])("%o fails on any bytes only as malformed", (decode) => {
  fc.assert(fc.property(damaged(frames.map(encodeFrame)), failsOnlyAsMalformed(decode)), seeded);
});
