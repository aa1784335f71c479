import { expect, test } from "vitest";
import { parseMoment, timeUntil } from "../../../agent/declared/moment.ts";

const NOW = Date.parse("2027-01-15T12:00:00Z");

test.each([
  ["2027-03-01T03:00:00Z", "2027-03-01T03:00:00Z"],
  ["2027-03-01T03:00:00.250Z", "2027-03-01T03:00:00.250Z"],
  ["2027-03-01 03:00", "2027-03-01T03:00:00Z"],
  ["2027-03-01T04:30+01:30", "2027-03-01T03:00:00Z"],
  ["2027-02-28T22:00:00-0500", "2027-03-01T03:00:00Z"],
  ["1803870000", "2027-03-01T03:00:00Z"],
  ["13:05", "2027-01-15T13:05:00Z"],
  ["3:00", "2027-01-16T03:00:00Z"],
  ["12:00", "2027-01-16T12:00:00Z"],
  ["00:30+13:00", "2027-01-16T11:30:00Z"],
])("%s means %s", (text, moment) => {
  expect(parseMoment(text, NOW)).toBe(Date.parse(moment));
});

test.each([
  "",
  "soon",
  "24:00",
  "12:60",
  "2027-02-30T03:00Z",
  "2027-03-01",
  "300",
  "1803870000000",
])("%j is no moment", (text) => expect(parseMoment(text, NOW)).toBeUndefined());

test("an unset clock reaches no moment, and cannot place a time of day", () => {
  const unset = Date.parse("2023-05-01T00:00:00Z");
  expect(timeUntil(unset - 1000, unset)).toBe(Infinity);
  expect(() => parseMoment("03:00", unset)).toThrow(/clock has not been set/);
});
