import { expect, it } from "vitest";
import {
  anonymousName,
  isPackageName,
  isSectionName,
  isSectionType,
} from "../../../ubus-bindings/uci/names.ts";

it.each([
  ["Lan_2", true, true, true],
  ["wifi-iface", false, true, true],
  ["a.b@c", false, false, true],
  ["", false, false, false],
  ["a b", false, false, false],
  ["a\n", false, false, false],
  ["a\x7f", false, false, false],
  ["café", false, false, false],
])("judges %j as section %s, package %s, type %s", (name, ...expected) => {
  expect([isSectionName(name), isPackageName(name), isSectionType(name)]).toEqual(expected);
});

it("names anonymous sections by position and type, growing past 255", () => {
  const names = [1, 15, 16, 256].map((position) => anonymousName(position, "rule"));
  expect(names).toEqual(["cfg0192bd", "cfg0f92bd", "cfg1092bd", "cfg10092bd"]);
  expect(anonymousName(1, "system")).toBe("cfg01e48a");
});
