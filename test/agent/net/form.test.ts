import fc from "fast-check";
import { expect, test } from "vitest";
import { formEncode } from "../../../agent/net/form.ts";

test("empty fields are left out, and a byte that is not text is replaced", () => {
  expect(formEncode({ a: "", b: undefined, c: "x\udcff" })).toBe("c=x%EF%BF%BD");
});

test("any text arrives as it was, and adds no field", () => {
  const text = fc.oneof(fc.string({ minLength: 1 }), fc.string({ unit: "binary", minLength: 1 }));
  const property = fc.property(text, text, (a, b) => {
    expect(Object.fromEntries(new URLSearchParams(formEncode({ a, b })))).toEqual({ a, b });
  });
  fc.assert(property, { seed: 1 });
});
