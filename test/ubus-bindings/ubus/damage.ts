import fc from "fast-check";
import { hasStatus, Status } from "../../../ubus-bindings/ubus/error.ts";

/** Noise, and good input with bytes overwritten or its end cut off, which gets further in. */
export function damaged(good: fc.Arbitrary<Uint8Array>): fc.Arbitrary<Uint8Array> {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 });
  const edited = fc.tuple(good, edits, fc.nat(4)).map(([original, changes, cut]) => {
    const bytes = new Uint8Array(original);
    for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
    return bytes.subarray(0, bytes.length - cut);
  });
  return fc.oneof(fc.uint8Array(), { arbitrary: edited, weight: 4 });
}

export function failsOnlyAsMalformed(decode: (bytes: Uint8Array) => unknown) {
  return (bytes: Uint8Array): void => {
    try {
      decode(bytes);
    } catch (error) {
      if (!hasStatus(error, Status.ParseError)) throw error;
    }
  };
}
