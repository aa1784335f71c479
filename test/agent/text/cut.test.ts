import { expect, test } from "vitest";
import { cut, oneLine, withoutSecrets } from "../../../agent/text/cut.ts";

test.for([
  ["abc", "abc"],
  ["abcd", "ab…"],
  ["🙂🙂🙂", "🙂🙂🙂"],
  ["🙂🙂🙂🙂", "🙂🙂…"],
  ["a🙂🙂🙂🙂🙂", "a🙂…"],
])("%s cut to three characters is %s", ([text, kept]) => {
  expect(cut(text, 3)).toBe(kept);
});

test("a cut can go unmarked", () => {
  expect(cut("abcd", 3, "")).toBe("abc");
});

test("one line holds no control character or stray byte", () => {
  expect(oneLine(" a\r\n\tb\x1b[2J\x9bc\u2028d\udcffé🙂 ")).toBe("a b [2J c d é🙂");
});

test("every copy of a secret is masked, but for one too short to hide", () => {
  expect(withoutSecrets("a.*$& x a.*$& on", [undefined, "", "on", "a.*$&"])).toBe("*** x *** on");
});
