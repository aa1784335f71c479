import fc from "fast-check";
import { expect, it } from "vitest";
import { decodeText, encodeText } from "../../../ubus-bindings/text.ts";
import { anonymousName } from "../../../ubus-bindings/uci/names.ts";
import { parseUci, parseUciExport } from "../../../ubus-bindings/uci/parse.ts";
import { exportUci, UciWriteError, writeUci } from "../../../ubus-bindings/uci/write.ts";

const section = (fields, options = {}) => ({
  type: "t",
  name: "s",
  anonymous: false,
  options: new Map(Object.entries(options)),
  ...fields,
});
const packageOf = (...sections) => ({ name: "p", sections });

it("writes what uci commit writes, leaving out unset options", () => {
  const pkg = packageOf(
    section({}, { a: "it's $&", unset: "", none: [], b: ["1", ""] }),
    section({ anonymous: true, name: "" }),
  );
  const text =
    "\nconfig t 's'\n\toption a 'it'\\''s $&'\n\tlist b '1'\n\tlist b ''\n\nconfig t\n\n";
  expect(writeUci(pkg)).toBe(text);
  expect(exportUci(pkg)).toBe(`package p\n${text}`);
});

it.each([
  ['illegal package name "../p"', { name: "../p", sections: [] }],
  ['p, section "a-b": illegal section name', packageOf(section({ name: "a-b" }))],
  ['p, section "": illegal section name', packageOf(section({ name: "" }))],
  ['p, section 1: illegal type "a\\nb"', packageOf(section({ type: "a\nb", anonymous: true }))],
  ['p, section "s": illegal option name "a b"', packageOf(section({}, { "a b": "secret" }))],
  ['p, section "s": option a holds a NUL byte', packageOf(section({}, { a: "secret\0" }))],
  ['p, section "s": option b holds a NUL byte', packageOf(section({}, { b: ["1", "\0"] }))],
])("refuses with: %s", (message, pkg) => {
  expect(() => writeUci(pkg)).toThrow(new UciWriteError(message));
  expect(() => exportUci(pkg)).toThrow(new UciWriteError(message));
});

it.each([..."'\"\\#;"])("refuses a type with %s, which libuci writes unquoted", (character) => {
  expect(() => writeUci(packageOf(section({ type: `a${character}b` })))).toThrow("read it back");
});

it("refuses sections that reading would merge", () => {
  expect(() => writeUci(packageOf(section({}), section({})))).toThrow("earlier section");
  const clash = packageOf(section({ anonymous: true }), section({ name: anonymousName(1, "t") }));
  expect(() => writeUci(clash)).toThrow("earlier section");
});

it("reads back whatever it writes", () => {
  const name = fc.oneof(fc.stringMatching(/^\w{1,6}$/), fc.constantFrom("__proto__", "2", "1"));
  const byte = fc.oneof(
    fc.integer({ min: 1, max: 255 }),
    fc.constantFrom(...Buffer.from("'\"\\\r\n #;é")),
  );
  const text = (minLength) =>
    fc.array(byte, { minLength }).map((bytes) => decodeText(Uint8Array.from(bytes)));
  const value = fc.oneof(text(1), fc.array(text(0), { minLength: 1, maxLength: 3 }));
  const anySection = fc.record({
    type: fc.stringMatching(/^[\w.@=-]{1,6}$/),
    name,
    anonymous: fc.boolean(),
    options: fc.uniqueArray(fc.tuple(name, value), { selector: ([key]) => key, maxLength: 4 }),
  });
  const anySections = fc.uniqueArray(anySection, { selector: (each) => each.name, maxLength: 5 });
  // Maps compare equal in any order; entries do not.
  const ordered = (pkg) => pkg.sections.map((each) => ({ ...each, options: [...each.options] }));

  const property = fc.property(anySections, (sections) => {
    const pkg = packageOf(
      ...sections.map((each, index) => ({
        ...each,
        name: each.anonymous ? anonymousName(index + 1, each.type) : each.name,
        options: new Map(each.options),
      })),
    );
    expect(ordered(parseUci("p", decodeText(encodeText(writeUci(pkg)))))).toEqual(ordered(pkg));
    expect(parseUciExport(exportUci(pkg)).map(ordered)).toEqual([ordered(pkg)]);
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
});
