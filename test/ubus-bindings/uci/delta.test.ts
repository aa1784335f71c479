import { expect, it } from "vitest";
import {
  applyDelta,
  commitDelta,
  formatChanges,
  parseDelta,
  writeDelta,
} from "../../../ubus-bindings/uci/delta.ts";
import { parseUci } from "../../../ubus-bindings/uci/parse.ts";
import { writeUci } from "../../../ubus-bindings/uci/write.ts";

const config = "config t\nconfig t s\n option a 1\n list b x\n list b y\n";
const applied = (delta) => applyDelta(parseUci("p", config), parseDelta("p", delta));
const optionsAfter = (delta) => Object.fromEntries(applied(delta).sections[1].options);

it("reads, writes and shows every kind of change", () => {
  const delta =
    "+p.n='t'\np.n.a='it'\\''s\n'\n|p.s.b='z'\n~p.s.b='x'\n-p.s.b='0'\n-p.s.a\n@p.s='r'\n^p.r='0'\n";
  const changes = parseDelta("p", delta);
  expect(changes[1]).toEqual({ kind: "set", section: "n", option: "a", value: "it's\n" });
  expect(writeDelta("p", changes)).toBe(delta);
  expect(formatChanges("p", changes)).toBe(
    "p.n='t'\np.n.a='it'\\''s\n'\np.s.b+='z'\np.s.b-='x'\n-p.s.b\n-p.s.a\np.s='r'\np.r='0'\n",
  );
});

it.each(["q.s.a=1", "p.s.a.b=1", "p.s.=1", "p=1", "|p.s=1", "^p.s.a=1", "@p.s=a-b", "p.s.a=\x01"])(
  "skips the faulty line %j and goes on",
  (line) => {
    expect(parseDelta("p", `${line}\n-p.s\n`)).toEqual([
      { kind: "delete", section: "s", value: "" },
    ]);
  },
);

it("keeps the changes before a line that was cut short", () => {
  expect(optionsAfter("p.s.a='2'\np.s.a='3").a).toBe("2");
});

it.each([
  ["-p.s.b=1", { a: "1", b: ["x"] }],
  ["-p.s.b=-1", { a: "1", b: ["x", "y"] }],
  ["-p.s.b=x", { a: "1", b: ["x", "y"] }],
  ["-p.s.a=5", { b: ["x", "y"] }],
  ["~p.s.a=1", { a: "1", b: ["x", "y"] }],
  ["p.s.b=''", { a: "1" }],
  ["@p.s.b=a", { a: ["1", "x", "y"] }],
])("applies %s", (delta, expected) => {
  expect(optionsAfter(delta)).toEqual(expected);
});

it("shares nothing with the package it was given", () => {
  const pkg = parseUci("p", config);
  applyDelta(pkg, parseDelta("p", "|p.s.b=z\np.s=u\n@p.s=r\n^p.r=0\n"));
  applyDelta(pkg, []).sections[1].options.get("b").push("z");
  expect(pkg).toEqual(parseUci("p", config));
});

it("names an anonymous section whose type changes in length", () => {
  expect(applied("p.cfg01b619=u").sections[0].anonymous).toBe(true);
  expect(applied("p.cfg01b619=uu").sections[0].anonymous).toBe(false);
});

it("sends changes to the first of two namesakes, which writeUci refuses", () => {
  const pkg = applied("@p.cfg01b619=s\np.s.c=1\n");
  expect(pkg.sections.map(({ options }) => options.has("c"))).toEqual([true, false]);
  expect(() => writeUci(pkg)).toThrow("an earlier section has this name");
});

it("leaves both files alone when a commit accepts nothing", () => {
  const files = { config, delta: "p.gone.a='1'\n-p.s.gone\n" };
  expect(commitDelta("p", files)).toEqual(files);
});

it("repeats at the end of a commit a deletion made by an empty value", () => {
  const delta = "p.s.a=''\np.s.a='2'\n";
  expect(optionsAfter(delta).a).toBe("2");
  expect(commitDelta("p", { config, delta })).toEqual({
    config: "\nconfig t\n\nconfig t 's'\n\tlist b 'x'\n\tlist b 'y'\n\n",
    delta: "",
  });
});
