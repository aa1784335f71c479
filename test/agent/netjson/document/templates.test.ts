import { expect, test } from "vitest";
import { read } from "./builders.ts";

const merged = (...layers: unknown[]) =>
  read({ x: layers.at(-1) }, { templates: layers.slice(0, -1).map((x) => ({ x })) }).config.x;

test("objects merge, and the later value wins", () => {
  expect(merged({ a: 1, b: { c: 1 } }, { a: 2, b: { d: 1 } }, { a: null })).toEqual({
    a: null,
    b: { c: 1, d: 1 },
  });
});

test("an object cannot meet a list", () => {
  expect(() => merged({ y: [] }, { y: {} })).toThrow(
    "doc: /x/y is an object, but an earlier template has a list.",
  );
});

test("a repeated item is dropped, whatever the order of its keys", () => {
  expect(merged(["a", { p: 1, q: 2 }], [{ q: 2, p: 1 }, "b", "a"])).toEqual([
    "a",
    { p: 1, q: 2 },
    "b",
  ]);
});

test.each(["name", "config_value", "id"])("items with the same %s merge in place", (key) => {
  expect(merged([{ [key]: "a", p: 1 }, { [key]: "b" }], [{ [key]: "a", q: 1 }])).toEqual([
    { [key]: "a", p: 1, q: 1 },
    { [key]: "b" },
  ]);
});

test("lists inside a matched item only accumulate", () => {
  const item = (p: number) => [{ name: "a", inner: [{ id: 1, p }] }];
  expect(merged(item(1), item(2))).toEqual([
    {
      name: "a",
      inner: [
        { id: 1, p: 1 },
        { id: 1, p: 2 },
      ],
    },
  ]);
});

test("namesakes and repeats within one list survive", () => {
  const [five, six] = [5, 6].map((vid) => ({ name: "eth0", vid }));
  expect(merged([five, six, 1, 1], [five, { ...six, mtu: 1400 }, 2, 2])).toEqual([
    five,
    { ...six, mtu: 1400 },
    ...[1, 1, 2, 2],
  ]);
});

test("__proto__ is a key like any other", () => {
  const { config } = read('{"x":{"__proto__":"{{v}}"}}', {
    templates: ['{"x":{"constructor":1}}'],
    variables: { v: "b" },
  });
  expect(JSON.stringify(config)).toBe('{"x":{"constructor":1,"__proto__":"b"}}');
});
