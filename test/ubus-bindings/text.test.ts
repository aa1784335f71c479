import fc from "fast-check";
import { expect, it } from "vitest";
import { canonicalText, decodeText, encodeText } from "../../ubus-bindings/text.ts";

const hex = (bytes) => Buffer.from(bytes).toString("hex");

it.each([
  ["nothing", "", ""],
  ["characters of every width", "41c3a9e282acf09f93b6", "Aé€📶"],
  ["a byte order mark", "efbbbf41", "\ufeffA"],
  ["a real replacement character", "efbfbdff", "\ufffd\udcff"],
  ["Latin-1", "636166e9", "caf\udce9"],
  ["a sequence cut short", "e28241e282", "\udce2\udc82A\udce2\udc82"],
  ["overlong forms", "c0a7e080a7", "\udcc0\udca7\udce0\udc80\udca7"],
  ["an encoded surrogate", "edb280", "\udced\udcb2\udc80"],
  ["a code point past U+10FFFF", "f4908080", "\udcf4\udc90\udc80\udc80"],
  ["a pair whose low half looks like an escape", "f09f928080", "\ud83d\udc80\udc80"],
])("converts %s both ways", (_, bytes, text) => {
  expect(decodeText(Buffer.from(bytes, "hex"))).toBe(text);
  expect(hex(encodeText(text))).toBe(bytes);
});

it("never turns a lone surrogate into an ASCII byte", () => {
  expect(hex(encodeText("\udc27\udc0a\ud800"))).toBe("efbfbd".repeat(3));
});

it("gives joined halves of a character the form they would be read in", () => {
  expect(canonicalText("\udcc3\udca9\udcff")).toBe("é\udcff");
});

it("gives back any bytes", () => {
  const edge = fc.constantFrom(0x7f, 0x80, 0x8f, 0x90, 0xa0, 0xbf, 0xc2, 0xe0, 0xed, 0xf0, 0xf4);
  const property = fc.property(
    fc.array(fc.oneof(edge, fc.nat(255)), { size: "medium" }),
    (list) => {
      expect(hex(encodeText(decodeText(Uint8Array.from(list))))).toBe(hex(list));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

it("reads valid text the same next to an invalid byte", () => {
  const property = fc.property(fc.string({ unit: "binary" }), (text) => {
    expect(decodeText(Buffer.concat([Buffer.from(text), Buffer.of(0xff)]))).toBe(`${text}\udcff`);
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

it("gives back megabytes of invalid input", () => {
  const bytes = Buffer.alloc(3_000_000, Buffer.from("ff41f09f93b6c3", "hex"));
  expect(bytes.equals(encodeText(decodeText(bytes)))).toBe(true);
});
