import fc from "fast-check";
import { expect, test } from "vitest";
import { Refusal } from "../../../agent/problems/problem.ts";
import { normaliseUrl, withoutCredentials } from "../../../agent/settings/url.ts";

function refusalOf(typed: string) {
  try {
    return `accepted as ${normaliseUrl(typed)}`;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    expect(error.problem.code).toBe("bad-settings");
    return error.message;
  }
}

test.each([
  [" https://wisp.example/ \r\n", "https://wisp.example"],
  ["\u00a0https://wisp.example///", "https://wisp.example"],
  ["HTTPS://Wisp.Example:8443", "https://wisp.example:8443"],
  ["https://wisp.example/controller", "https://wisp.example"],
  ["https://wisp.example//controller/register/", "https://wisp.example"],
  ["https://wisp.example/admin", "https://wisp.example"],
  ["https://wisp.example/admin/login/?next=/admin/&u=a@b", "https://wisp.example"],
  ["https://wisp.example/Wisp/admin/config/device/#x", "https://wisp.example/Wisp"],
  ["https://wisp.example/controller/eu/", "https://wisp.example/controller/eu"],
  ["https://wisp.example/administration", "https://wisp.example/administration"],
  ["https://admin/", "https://admin"],
  ["http://controller/controller/", "http://controller"],
  ["http://192.0.2.1:8090/_/#/collections", "http://192.0.2.1:8090"],
  ["http://[2001:DB8::1]:8000/", "http://[2001:db8::1]:8000"],
  ["http://[fe80::1%25Br-lan]", "http://[fe80::1%25Br-lan]"],
  ["https://Me:Pw@wisp.example/", "https://Me:Pw@wisp.example"],
])("%j means %s", (typed, url) => {
  expect(normaliseUrl(typed)).toBe(url);
});

test.each([
  ["wisp.example/admin/", "https://wisp.example"],
  ["wisp.example:8000", "https://wisp.example:8000"],
  ["https:/wisp.example", "https://wisp.example"],
  ["http//wisp.example", "http://wisp.example"],
  ["htps://wisp.example", "https://wisp.example"],
  ["https:\\\\wisp.example", "https://wisp.example"],
  ["https:// wisp.example", "https://wisp.example"],
  ["“https://wisp.example”", "https://wisp.example"],
  ["https://2001:db8::1/admin/", "https://[2001:db8::1]"],
  ["[2001:db8::1]:8000", "https://[2001:db8::1]:8000"],
])("%j is refused, and %s offered", (typed, url) => {
  expect(refusalOf(typed)).toContain(`did you mean ${url}?`);
});

test.each([
  ["", "does not start with"],
  ["https://", "no valid host"],
  ["https://wisp.example:70000", "port outside"],
  ["https://wïsp.example", "xn--"],
  [`https://wisp.example/${"a/".repeat(2000)}`, "too long"],
])("a URL beyond repair is refused by its cause (%#)", (typed, cause) => {
  expect(refusalOf(typed)).toContain(cause);
});

test.each([
  "me:hunter2@wisp.example",
  "ftp://me:hunter2@wisp.example",
  "https://me:hunter2 @wisp.example",
  "https://me:12/hunter2@wisp.example",
  "https://me:hunter2#@wisp.example",
  "wisp.example/controller/checksum/1/?key=hunter2",
  "hunter2hunter2hunter2hunter2",
])("the refusal of %j does not repeat the secret", (typed) => {
  expect(refusalOf(typed)).not.toMatch(/hunter2|^accepted/);
});

test("a URL is shown without its credentials", () => {
  expect(withoutCredentials("https://me:p@ss@wisp.example/x")).toBe("https://wisp.example/x");
});

test("a normalised URL stays as it is when it is read again", () => {
  const piece = fc.constantFrom(
    ..."/ / /admin /controller /register /api/v1 /_ x ? # @".split(" "),
  );
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const url = /^accepted as (.*)/.exec(refusalOf(`https://h${pieces.join("")}`))?.[1];
      if (url) expect(normaliseUrl(url)).toBe(url);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
