import fc from "fast-check";
import { expect, test } from "vitest";
import { CURES } from "../../../../agent/problems/catalog.ts";
import {
  interpret,
  readChecksum,
  readRegistration,
  readReportResult,
} from "../../../../agent/sources/openwisp/replies.ts";
import { reply } from "../../net/reply.ts";

const HEX = "0123456789abcdef".repeat(2);
const OURS = { "x-openwisp-controller": "true" };
const SECRET = "s3cret & more";

const answer = (call, given, read = readChecksum) =>
  interpret(given, { call, server: "wisp.example", secrets: [SECRET], wallNow: 0 }, read);

test("a checksum is 32 hex digits and nothing else", () => {
  expect(readChecksum(reply(200, `${HEX.toUpperCase()}\r\n`))).toBe(HEX);
  for (const body of ["", HEX.slice(1), `${HEX}0`, `<p>${HEX}`, `${HEX}${" ".repeat(5000)}x`]) {
    expect(readChecksum(reply(200, body))).toBeUndefined();
  }
});

test("a registration is read with or without the newer lines", () => {
  const old = `registration-result: success\r\nuuid: ${HEX}\r\nkey: k:1\r\n`;
  expect(readRegistration(reply(201, old))).toEqual({ uuid: HEX, key: "k:1", isNew: true });
  expect(readRegistration(reply(201, `${old}hostname: 00:11\x1b\nis-new: 0`))).toMatchObject({
    hostname: "00:11",
    isNew: false,
  });
});

test.for([
  [HEX, ""],
  [HEX, "two words"],
  [HEX, "a/b"],
  [HEX, "k".repeat(65)],
  ["../admin", "key"],
  ["", "key"],
])("uuid %j with key %j is no identity", ([uuid, key]) => {
  expect(readRegistration(reply(201, `uuid: ${uuid}\nkey: ${key}\n`))).toBeUndefined();
});

test("a report's result gives the device's state, where the server names one", () => {
  const read = (body: string) => readReportResult(reply(200, body));
  expect(read("report-result: success\ncurrent-status: deactivated\n")).toEqual({
    state: "deactivated",
  });
  expect(read("report-result: success")).toEqual({ state: undefined });
  expect(read("report-result: failure")).toBeUndefined();
});

test.for([
  ["checksum", 200, OURS, undefined],
  ["checksum", 200, {}, "not-controller"],
  ["checksum", 201, OURS, "not-controller"],
  ["checksum", 302, {}, "not-controller"],
  ["checksum", 403, {}, "not-controller"],
  ["checksum", 403, OURS, "key-refused"],
  ["checksum", 404, {}, "device-unknown"],
  ["checksum", 429, {}, "controller-busy"],
  ["checksum", 500, OURS, "controller-busy"],
  ["download-config", 404, {}, "download-failed"],
  ["register", 201, OURS, undefined],
  ["register", 400, OURS, "registration-refused"],
  ["register", 404, OURS, "registration-refused"],
  ["register", 404, {}, "not-controller"],
])("%s answered by %i with headers %j has the problem %s", ([call, status, headers, code]) => {
  expect(answer(call, reply(status, HEX, headers)).problem?.code).toBe(code);
});

test("the server's reason is shown as one short line, unless it is a page", () => {
  const message = (body: string) => answer("register", reply(400, body, OURS)).problem.message;
  expect(message('{\n  "name": ["taken"]\n}')).toMatch(/HTTP 400: \{ "name": \["taken"\] \}$/);
  expect(message("x".repeat(9000))).toMatch(/: x{299}…$/);
  expect(message("\n<html>Oops")).toMatch(/HTTP 400$/);
});

test.for([
  reply(403, `bad secret ${SECRET}`, OURS),
  reply(403, `bad form secret=${encodeURIComponent(SECRET)}`, OURS),
  reply(302, "", { location: `http://portal.example/#${encodeURIComponent(SECRET)}` }),
  reply(302, "", { location: "http://admin:s3cret@portal.example/" }),
])("a secret that the server repeats is not shown (%#)", (given) => {
  expect(answer("register", given).problem.message).not.toContain("s3cret");
});

test("no reply makes a reader throw, or a message unfit for a log", () => {
  const word = fc.constantFrom(
    "uuid: ",
    "key: ",
    "hostname: ",
    "__proto__:",
    "report-result: success",
    HEX,
    "\n",
  );
  const piece = fc.oneof(
    word.map((text) => Buffer.from(text)),
    fc.uint8Array(),
  );
  const body = fc.array(piece).map((pieces) => Buffer.concat(pieces));
  const text = fc.string({ unit: "binary" });
  const headers = fc.record(
    {
      "x-openwisp-controller": fc.constant("true"),
      location: text,
      "retry-after": text,
      date: text,
    },
    { requiredKeys: [] },
  );
  const status = fc.oneof(
    fc.constantFrom(200, 201, 302, 403, 404),
    fc.integer({ min: 0, max: 999 }),
  );
  const readers = {
    checksum: readChecksum,
    register: readRegistration,
    "report-status": readReportResult,
  };
  const property = fc.property(status, body, headers, (...parts) => {
    for (const [call, read] of Object.entries(readers)) {
      const result = answer(call, reply(...parts), read);
      if (result.ok) continue;
      expect(CURES).toHaveProperty(result.problem.code);
      expect(result.problem.message).toMatch(/^[^\p{Cc}\p{Surrogate}]{1,500}$/u);
      expect(result.retryAfter ?? 0).toBeGreaterThanOrEqual(0);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
