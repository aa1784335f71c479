import { expect, test } from "vitest";
import { backoff, jitter, obeying, retryAfter } from "../../../agent/net/backoff.ts";
import { reply } from "./reply.ts";

const [least, most] = [() => 0, () => 1];

test("jitter stays within a tenth either way", () => {
  expect([least, most].map((random) => Math.round(jitter(1000, random)))).toEqual([900, 1100]);
});

test("back-off doubles up to its cap, and is cut by at most a half", () => {
  const pauses = (random) =>
    [0, 1, 2, 3, 4, 5000].map((failures) => backoff({ first: 10, cap: 50 }, failures, random));
  expect(pauses(most)).toEqual([10, 10, 20, 40, 50, 50]);
  expect(pauses(least)).toEqual([5, 5, 10, 20, 25, 25]);
});

test.for([
  [{ "retry-after": " 120 " }, 120_000],
  [{ "retry-after": "0" }, 0],
  [{ "retry-after": "9".repeat(400) }, 6 * 3600_000],
  [{ "retry-after": "Sun, 01 Jan 2023 00:00:30 GMT" }, 30_000],
  [
    { "retry-after": "Fri, 01 Jan 2027 00:01:00 GMT", date: "Fri, 01 Jan 2027 00:00:00 GMT" },
    60_000,
  ],
  [{ "retry-after": "Sat, 31 Dec 2022 00:00:00 GMT" }, undefined],
  [{ "retry-after": "-5" }, undefined],
  [{ "retry-after": "soon" }, undefined],
  [{}, undefined],
])("on a router whose clock says 2023, %j asks for %s ms", ([headers, pause]) => {
  expect(retryAfter(reply(429, "", headers), Date.UTC(2023, 0, 1))).toBe(pause);
});

test("the server's pause is only ever lengthened, and never shortens ours", () => {
  expect([obeying(1000, 10, least), obeying(1000, 10, most)]).toEqual([1000, 1250]);
  expect([obeying(1000, 5000, most), obeying(undefined, 10, most)]).toEqual([5000, 10]);
});
