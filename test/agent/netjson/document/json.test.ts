import fc from "fast-check";
import { expect, test } from "vitest";
import { strictJson } from "../../../../agent/netjson/document/strict-json.ts";
import { read } from "./builders.ts";

test("comments and trailing commas are dropped, but not from inside strings", () => {
  const text = `// top\r\n{ "a": ["http://x/*y*/", ",]", /* one\nmore */ ], "b": 1, } // end`;
  expect(read(text).config).toEqual({ a: ["http://x/*y*/", ",]"], b: 1 });
});

test.each([
  ['{\n  "a": 1\n  "b": 2\n}', "line 3, column 3: expected a comma or }"],
  ['{\r\n"a": [1,,]}', "line 2, column 9: expected a value"],
  ['{"a": [,]}', "line 1, column 8: expected a value"],
  ['{"a" 1}', "line 1, column 6: expected a colon"],
  ["{'a': 1}", "line 1, column 2: expected a name in straight double quotes"],
  ['{"a": 0644}', "line 1, column 7: expected a value"],
  ['{"a": "b\n"}', "line 1, column 9: the string is not closed"],
  ['{"a": "C:\\dir"}', "line 1, column 10: this is no JSON escape"],
  ['{"a": 1 /* open', "line 1, column 9: this comment is never closed"],
  ['{"a": [1', "line 1, column 9: expected a comma or ], but the text ends"],
  ["{}\n{}", "line 2, column 1: expected nothing more"],
  ['{"a": 12345678901234567890}', "line 1, column 7: this number is too large"],
  ['{"a":\n"caf\udce9"}', "line 2, column 5: this is not UTF-8"],
  ["[]", "a document must be one JSON object"],
])("%j is refused at its place", (text, message) => {
  expect(() => read(text)).toThrow(`doc: ${message}`);
});

test("a syntax error never quotes the text, which may be a secret", () => {
  expect(() => read('{"key": hunter22}')).toThrow(/^(?!.*hunter22)/);
});

test("nesting ends at 64 levels, however deep the text goes", () => {
  const nested = (depth: number) => `{"a":${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}`;
  expect(read(nested(64)).config).toHaveProperty("a");
  for (const depth of [65, 200_000]) {
    expect(() => read(nested(depth))).toThrow("column 69: nested too deep: the limit is 64");
  }
});

test.each([255, 256, 257, 512, 513, 70_000])("runs of %i characters are read whole", (length) => {
  const [run, gap] = ["x".repeat(length), " ".repeat(length)];
  const values = [run, `${run}"\n\\`, "\u0001".repeat(length), ""];
  const text = `//${run}\n${gap}{/*${run}*/"a":${gap}${JSON.stringify(values)},}${gap}`;
  expect(read(text).config).toEqual({ a: values });
  expect(() => read(`{"a":\n"${run}\\q"}`)).toThrow(`line 2, column ${length + 2}: this is no`);
});

test("a name given twice earns a warning", () => {
  const { config, warnings } = read('{"a": 1,\n "a": 2}');
  expect(config).toEqual({ a: 2 });
  expect(warnings).toEqual(['doc: line 2, column 2: "a" is given twice; the last counts.']);
});

test("whatever the careful reader lets through is JSON, with the meaning that it had", () => {
  const pieces = fc.constantFrom(...'{ } [ ] , : "a" "\\n" " \\ 1 - .5 true /**/ \n'.split(" "));
  const texts = fc.oneof(
    fc.array(pieces, { maxLength: 7 }).map((parts) => parts.join("")),
    fc.json(),
  );
  const attempt = (parse: () => unknown) => {
    try {
      return { value: parse() };
    } catch (error) {
      return { error };
    }
  };
  const agrees = (text: string) => {
    const ours = attempt(() => JSON.parse(strictJson(text, "doc", [])));
    const plain = attempt(() => JSON.parse(text));
    expect(ours.error).not.toBeInstanceOf(SyntaxError);
    if (!plain.error && !/too large/.test(`${ours.error}`)) expect(ours).toEqual(plain);
  };
  fc.assert(fc.property(texts, agrees), { seed: 6, numRuns: 600 });
});
