import { expect, test } from "vitest";
import { CURES } from "../../../../agent/problems/catalog.ts";
import { errorReason } from "../../../../agent/sources/openwisp/report.ts";
import { failure } from "./failure.ts";

test("a reason gives the cause, what follows, the cure and the code", () => {
  expect(errorReason(failure(), [])).toBe(
    `wan lost its address. The router is back on its former configuration and will not try this one again. ${CURES.lockout} [lockout]`,
  );
});

test.for([
  ["faulty", 1, "Nothing was changed."],
  ["not-ready", 1, "It will be tried again."],
  ["inconclusive", 2, "tried again (try 2 of 4)"],
  ["inconclusive", 4, "it will not be tried again"],
])("%s at try %i says: %s", ([verdict, tries, outlook]) => {
  expect(errorReason(failure({ verdict, tries }), [])).toContain(outlook);
});

test("a long cause is cut to the server's limit, as one line with no secret", () => {
  for (const code of Object.keys(CURES)) {
    const problem = { code, message: `key\nthe-key ${"🙂".repeat(2000)}` };
    const reason = errorReason(failure({ problem }), ["the-key"]);
    expect([...reason]).toHaveLength(1024);
    expect(reason).toMatch(new RegExp(`^key \\*{3} 🙂+… .*\\[${code}\\]$`, "u"));
  }
});
