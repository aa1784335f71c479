import { expect, test } from "vitest";
import { conflicting } from "../../../agent/transaction/staged.ts";
import { parseDelta } from "../../../ubus-bindings/uci/change.ts";

const OLD = "config t a\n option x 1\n option y 1\nconfig t b\n option x 1\nconfig t gone\n";
const NEW = "config t a\n option x 2\n option y 1\nconfig t b\n option x 1\n";

test.each([
  ["p.a.x='3'", true],
  ["-p.a.x", true],
  ["-p.a", true],
  ["p.gone.x='1'", true],
  ["p.a.y='3'", false],
  ["-p.b", false],
  ["p.fresh='t'", false],
])("the staged change %s conflicts: %s", (line, conflicts) => {
  const changes = parseDelta("p", `${line}\n`);
  expect(changes).toHaveLength(1);
  expect(conflicting(changes, OLD, NEW)).toEqual(conflicts ? changes : []);
});
