import { expect, test } from "vitest";
import { showUci } from "../../../agent/services/baseline.ts";
import { parseUci } from "../../../ubus-bindings/uci/parse.ts";

test("a package is shown as `uci show` does, named sections counting among their type", () => {
  const text = `config rule first\n option name "it's"\nconfig rule\n list port 1\n list port '2 3'\n`;
  expect(showUci(parseUci("fw", text))).toBe(
    "fw.first=rule\nfw.first.name='it'\\''s'\nfw.@rule[1]=rule\nfw.@rule[1].port='1' '2 3'\n",
  );
});
