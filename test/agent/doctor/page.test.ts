import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CURES } from "../../../agent/problems/catalog.ts";

test("docs/problems.md gives every code a meaning, and the catalog's cure", () => {
  const page = readFileSync(new URL("../../../docs/problems.md", import.meta.url), "utf8");
  const rows = [...page.matchAll(/^\| `([\w-]+)` \| [^|]+ \| (.+) \|$/gm)];
  expect(Object.fromEntries(rows.map(([, code, cure]) => [code, cure]))).toEqual(CURES);
});
