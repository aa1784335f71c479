import fc from "fast-check";
import { expect, test } from "vitest";
import { diffFile } from "../../../agent/diff/files.ts";
import { printDifferences, wantsColour } from "../../../agent/diff/print.ts";
import { sameSettings } from "../../../agent/plan/compare.ts";
import type { Launch } from "../../../agent/world/world.ts";
import { parseUci } from "../../../ubus-bindings/uci/parse.ts";
import { uci } from "../plan/router.ts";

const PATH = "/etc/config/network";
const file = (content: string, more = {}) => ({ content, mode: 0o644, uid: 0, gid: 0, ...more });
const lines = (...args: Parameters<typeof diffFile>) =>
  printDifferences(diffFile(...args), false)
    .split("\n")
    .slice(1, -1)
    .map((line) => line.trim());

test.each([
  ["the order of options", "a:x p=1 q=2", "a:x q=2 p=1", []],
  ["options", "a:x p=1 q=2", "a:x p=3 r=4", ["- x.p='1'", "+ x.p='3'", "- x.q='2'", "+ x.r='4'"]],
  ["a list's order", "a:x l=[1,2]", "a:x l=[2,1]", ["- x.l='1' '2'", "+ x.l='2' '1'"]],
  ["an option made a list", "a:x l=1", "a:x l=[1]", ["- x.l='1'", "+ x.l='1' (list)"]],
  ["a secret", "a:x key=old", "a:x key=new", ["- x.key='***'", "+ x.key='***'"]],
  ["a type", "a:x p=1", "b:x p=1", ["- x=a", "+ x=b"]],
  ["a name given", "a p=1", "a:x p=1", ["~ @a[0] renamed to x"]],
  ["one move", "a:w; a:x; a:y; a:z", "a:x; a:y; a:z; a:w", ["~ w moved from position 0 to 3"]],
  [
    "an anonymous move",
    "r p=1; r p=2; r p=3",
    "r p=3; r p=1; r p=2",
    ["~ @r[0] moved from position 2 to 0"],
  ],
  ["an insertion", "r p=1; r p=2", "r p=0; r p=1; r p=2", ["+ @r[0]=r", "+ @r[0].p='0'"]],
  [
    "an edit beside a removal",
    "r a=1 b=1; r a=2 b=2",
    "r a=2 b=3",
    ["- @r[0]=r", "- @r[0].a='1'", "- @r[0].b='1'", "- @r[0].b='2'", "+ @r[0].b='3'"],
  ],
  [
    "a section known by its name option",
    "r name=n a=1 b=1",
    "r name=n a=2 b=2",
    ["- @r[0].a='1'", "+ @r[0].a='2'", "- @r[0].b='1'", "+ @r[0].b='2'"],
  ],
  ["two named sections", "a:x p=1", "a:y p=2", ["- x=a", "- x.p='1'", "+ y=a", "+ y.p='2'"]],
])("a package is compared by meaning: %s", (_, before, after, expected) => {
  expect(lines(PATH, file(uci(before)), file(`# saved\n${uci(after)}`))).toEqual(expected);
});

test("two packages have no difference exactly when they hold the same settings", () => {
  const part = (...choices: string[]) => fc.constantFrom(...choices);
  const section = fc.tuple(
    part("a", "b", "a:x", "a:y"),
    part("", " p=1", " p=[1]"),
    part("", " name=n"),
  );
  const text = fc
    .array(section, { maxLength: 3 })
    .map((all) => uci(all.map((s) => s.join("")).join(";")));
  const property = fc.property(text, text, (a, b) => {
    const isSame = sameSettings(parseUci("p", a), parseUci("p", b));
    expect(diffFile(PATH, file(a), file(b)).length === 0).toBe(isSame);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("other files show their mode, their owner and that they changed, but no content", () => {
  const [path, old] = ["/etc/config/network.bak", file(uci("a:x p=1"))];
  expect(lines(path, old, file("new", { mode: 0o600, uid: 5 }))).toEqual([
    "~ content changed",
    "~ mode 0644 -> 0600",
    "~ owner 0:0 -> 5:0",
  ]);
  expect(lines(path, undefined, file(""))).toEqual(["+ file created", "+ mode 0644"]);
  expect(lines(path, old, undefined)).toEqual(["- file removed"]);
  expect(JSON.stringify(diffFile(path, old, file("hunter2")))).not.toContain("hunter2");
});

test("a damaged package is named by line, and none of it is shown", () => {
  const damaged = file("config a 'x'\n\toption ssid 'open\n\toption key 'hunter2'\n");
  const found = diffFile(PATH, file(uci("a:x p=1")), damaged);
  expect(found).toEqual([
    { path: PATH, kind: "damage", before: null, after: expect.stringMatching(/^line 2: /) },
  ]);
  expect(JSON.stringify(found)).not.toContain("hunter2");
});

test("control characters and stray bytes are escaped, and other text is kept", () => {
  const after = file(uci("a:x p=\x1b[2Jé\x9b\u202e\udcff"));
  expect(lines(PATH, file(uci("a:x")), after)).toEqual(["+ x.p='\\x1b[2Jé\\x9b\\u{202e}\\xff'"]);
  expect(printDifferences(diffFile("/a\nb", file("")), false)).toBe("/a\\x0ab\n  - file removed\n");
});

test("colour is for a terminal whose user has not declined it", () => {
  const launch = (interactive: boolean, env: Record<string, string> = {}) =>
    ({ terminal: { interactive }, env: (name: string) => env[name] }) as Launch;
  const launches = [launch(true), launch(false), launch(true, { NO_COLOR: "1" })];
  expect(launches.map(wantsColour)).toEqual([true, false, false]);
  expect(printDifferences(diffFile("/a", file("")), true)).toContain(
    "\x1b[31m- file removed\x1b[0m",
  );
});
