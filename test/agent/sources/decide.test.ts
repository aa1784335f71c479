import { expect, test } from "vitest";
import { decide, isReportDue } from "../../../agent/sources/decide.ts";
import { failure } from "./openwisp/failure.ts";

const applied = { generation: 1, uuid: "aabb", checksum: "old", firmware: "24.10" };
const situation = (changes) => ({
  ...applied,
  applied,
  attempt: { reported: true },
  forced: false,
  ...changes,
});
const failed = (changes = {}, reported = true) => ({
  checksum: "new",
  attempt: { failure: failure(changes), reported },
});

test.for([
  ["the applied checksum", "unchanged", {}],
  ["the same id with dashes", "unchanged", { uuid: "aa-bb" }],
  ["a first configuration", "apply", { applied: undefined }],
  ["a new checksum", "apply", { checksum: "new" }],
  ["another identity", "apply", { uuid: "ccdd" }],
  ["other firmware", "apply", { firmware: "25.12" }],
  ["a forced poll", "apply", { forced: true }],
  ["a change that was to blame", "leave", failed()],
  ["faulty content", "leave", failed({ verdict: "faulty" })],
  ["a forced failure", "apply", { ...failed(), forced: true }],
  ["a failure on other firmware", "apply", failed({ firmware: "23.05" })],
  ["a return to the applied checksum after a failure", "apply", { ...failed(), checksum: "old" }],
  ["a router that was often not ready", "retry", failed({ verdict: "not-ready", tries: 99 })],
  ["three inconclusive tries", "retry", failed({ verdict: "inconclusive", tries: 3 })],
  ["four inconclusive tries", "leave", failed({ verdict: "inconclusive", tries: 4 })],
])("%s: %s", ([, kind, changes]) => {
  expect(decide(situation(changes)).kind).toBe(kind);
});

test("a report is due once, and only while the server still names its checksum", () => {
  const isDue = (changes) => isReportDue(situation(changes));
  expect(isDue({ attempt: { reported: false } })).toBe(true);
  expect(isDue(failed({}, false))).toBe(true);
  expect(isDue(failed({}, true))).toBe(false);
  expect(isDue({ attempt: { reported: false }, checksum: "newer" })).toBe(false);
  expect(isDue({ ...failed({}, false), checksum: "old" })).toBe(false);
});
