import { expect, test } from "vitest";
import { EARLIEST_TRUE_TIME, explainFailure } from "../../../agent/net/failure.ts";

const URL = "https://admin:hunter2@wisp.example:8443/controller/checksum/1/?key=the-key";

const explain = (cause, detail: string, now = EARLIEST_TRUE_TIME) =>
  explainFailure({ kind: "failure", cause, detail }, URL, now);

test.for([
  ["dns", "dns-failed"],
  ["connect", "unreachable"],
  ["timeout", "unreachable"],
  ["cancelled", "unreachable"],
  ["other", "unreachable"],
  ["certificate", "tls-failed"],
  ["tls", "tls-failed"],
  ["too-large", "over-limit"],
  ["url", "bad-settings"],
])("a %s failure is %s, and names the server but no secret", ([cause, code]) => {
  const problem = explain(cause, "failed at /checksum/?key=the-key");
  expect(problem).toEqual({ code, message: expect.stringContaining("wisp.example:8443") });
  expect(problem.message).not.toMatch(/hunter2|the-key/);
});

test("unusable CA certificates are blamed on their settings", () => {
  expect(explain("trust", "no such file").message).toMatch(/cacert, capath.*no such file/);
});

test("a clock that says 2023 is the cause of a refused certificate, and of nothing else", () => {
  const then = Date.UTC(2023, 4, 6);
  expect(explain("certificate", "verify failed", then)).toEqual({
    code: "clock-wrong",
    message: expect.stringContaining("the clock says 2023-05-06"),
  });
  expect(explain("connect", "refused", then).code).toBe("unreachable");
});

test.for(["certificate is not yet valid", "The certificate validity starts in the future"])(
  "a plausible clock is still the cause when TLS says: %s",
  (detail) => expect(explain("certificate", detail).code).toBe("clock-wrong"),
);

test("an expired certificate comes with the router's date", () => {
  expect(explain("certificate", "certificate has expired", Date.UTC(2038, 0, 1))).toEqual({
    code: "tls-failed",
    message: expect.stringContaining("clock says 2038-01-01"),
  });
});
