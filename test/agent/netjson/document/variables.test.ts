import { expect, test } from "vitest";
import { read, wifi } from "./builders.ts";

test("a value goes in exactly and once, and never into a key", () => {
  const variables = { a: "\\1 $& {{ b }}", b: "" };
  const { config, warnings } = read(
    { "{{a}}": ["{{a}}|{{  b }}|{{ a }}", "{{ a-b }}"] },
    { variables },
  );
  expect(config).toEqual({ "{{a}}": ["\\1 $& {{ b }}||\\1 $& {{ b }}", "{{ a-b }}"] });
  expect(warnings).toEqual([]);
});

test("an unknown variable stays with one warning, or is refused", () => {
  const document = { x: ["{{ constructor }}", "{{constructor}}"] };
  expect(read(document)).toMatchObject({
    config: document,
    warnings: ["doc: /x/0 uses the variable constructor, which has no value and stays as written."],
  });
  expect(() => read(document, { unknownVariables: "refuse" })).toThrow("--var constructor=VALUE");
});

test("an unknown variable passes for free text, and elsewhere is named as the cause", () => {
  const general = { hostname: "{{ name }}" };
  expect(read({ general }).config).toEqual({ general });
  expect(() => read(wifi({ protocol: "{{ p }}" }))).toThrow("(the variable p has no value)");
  const files = [{ path: "/etc/{{ name }}/a b", mode: "0644", contents: "" }];
  expect(() => read({ files })).toThrow("/files/0/path");
  expect(() => read({ files: [{ path: "/a", mode: "{{m}}", contents: "" }] })).toThrow("/0/mode");
});

const WITH_SECRET = {
  ...wifi({ protocol: "wpa2_personal", key: "{{k}}" }),
  belay: { secrets: { k: "/etc/secrets/{{ site }}" } },
};
const variables = { site: "attic" };

test("a secret comes from its file on the router", () => {
  const readSecret = (path: string) => `from ${path}`;
  expect(read(WITH_SECRET, { variables, readSecret })).toMatchObject({
    config: wifi({ key: "from /etc/secrets/attic" }),
    secrets: ["from /etc/secrets/attic"],
  });
});

test("away from the router a secret stays as written, and passes for free text alone", () => {
  expect(read(WITH_SECRET, { variables, unknownVariables: "refuse" })).toMatchObject({
    config: wifi({ key: "{{k}}" }),
    warnings: [],
  });
  const misplaced = { ...WITH_SECRET, ...wifi({ protocol: "{{k}}" }) };
  expect(() => read(misplaced, { variables })).toThrow("/encryption/protocol is");
});

test("a secret is masked in an error, whatever field it went into", () => {
  const document = { general: { hostname: "ap-{{k}}" }, belay: { secrets: { k: "/k" } } };
  expect(() => read(document, { readSecret: () => "!" })).toThrow(
    "/general/hostname is ***; it must",
  );
});
