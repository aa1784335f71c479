import type { Schema } from "../../agent/netjson/schema/words.ts";

/** What a value's validator needs of ajv's code: whether it passes, and none of the reporting. */
const REPORTING: readonly (readonly [RegExp, string])[] = [
  [/, \{instancePath="".*?\}=\{\}\)/g, ")"],
  [/validate\d+\.errors = \[.*?\];(?=return false;)/g, ""],
  [/let vErrors = null;let errors = 0;|validate\d+\.errors = vErrors;/g, ""],
  [/errors === 0/g, "true"],
  [/require\("ajv\/dist\/runtime\/ucs2length"\)\.default/g, "(text) => [...text].length"],
  [/const schema\d+ = \{.*?\};(?=const |function )|^"use strict";/g, ""],
  [/export const (\w+) = (validate\d+);/g, "var $1 = $2;"],
];

const PRELUDE = `import { FORMATS } from "./formats.ts";
const value = (valid, allowed, isText = false) => ({ valid, allowed, isText });
const list = (items, unique, least = 0) => ({ items, unique, least });
const when = (key, values, shape) => ({ key, values, shape });
const object = (fields, required = [], cases = [], others) =>
  ({ fields: Object.setPrototypeOf(fields, null), required, cases, others });`;

/**
 * The module that holds `root` as agent/netjson/schema/shape.ts describes it. Equal parts are
 * written once. `compile` gives ajv's code for the rules.
 */
export function shapesModule(
  root: Schema,
  compile: (rules: Record<string, Schema>) => string,
): string {
  const rules: Record<string, Schema> = {};
  const names = new Map<string, string>();
  const declarations: string[] = [];

  function shape(schema: Schema): string {
    const identity = JSON.stringify(schema);
    const known = names.get(identity);
    if (known) return known;
    const name = `shape${names.size}`;
    names.set(identity, name);
    declarations.push(`const ${name} = ${construct(schema, `${name}Valid`)};`);
    return name;
  }

  function construct(schema: Schema, validator: string): string {
    if (schema.type === "object") return call("object", objectArguments(schema));
    if (schema.items) {
      return call("list", [shape(schema.items), `${!!schema.uniqueItems}`, `${schema.minItems}`]);
    }
    const { description, ...rule } = schema;
    rules[validator] = rule;
    const isText = [schema.type].flat().includes("string") || undefined;
    return call("value", [validator, JSON.stringify(description), `${isText}`]);
  }

  function objectArguments(schema: Schema): string[] {
    const { properties = {}, required, allOf, additionalProperties: others } = schema;
    const fields = Object.entries(properties).map(([key, field]) => `${key}:${shape(field)}`);
    const cases = allOf?.map((branch) => {
      const [[key, test] = []] = Object.entries(branch.if.properties ?? {});
      return `when("${key}",${JSON.stringify(test?.enum)},${shape(branch.then)})`;
    });
    return [
      `{${fields}}`,
      `${JSON.stringify(required)}`,
      `${cases && `[${cases}]`}`,
      `${others && shape(others)}`,
    ];
  }

  const top = shape(root);
  const code = REPORTING.reduce((lean, [from, to]) => lean.replace(from, to), compile(rules));
  if (/[eE]rrors|require\(|schema\d/.test(code)) {
    throw new Error("ajv's code no longer reports errors in the known form");
  }
  return [PRELUDE, code, ...declarations, `export const DOCUMENT = ${top};`].join("\n");
}

function call(name: string, args: readonly string[]): string {
  return `${name}(${args.join(",").replace(/(?:,undefined)+$/, "")})`;
}
