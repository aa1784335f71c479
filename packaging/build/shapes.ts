import { AS_WRITTEN, type Schema } from "../../agent/netjson/schema/words.ts";
import { leanRules } from "./lean-rules.ts";

const PRELUDE = `import { FORMATS } from "./formats.ts";
import { characters, choice, list, object, text, value, when } from "./shape.ts";`;

/** Stands for a part until it is known whether that part needs a name. */
const PART = /«(\d+)»/g;

/**
 * The module that holds `root` as the tables of agent/netjson/schema/shape.ts. Equal parts are
 * written once. `compile` gives ajv's code for the rules.
 */
export function shapesModule(
  root: Schema,
  compile: (rules: Record<string, Schema>) => string,
): string {
  const rules: Record<string, Schema> = {};
  const numbers = new Map<string, number>();
  /** Each comes after those that it uses. */
  const parts: string[] = [];

  function shape(schema: Schema): string {
    const identity = JSON.stringify(schema);
    if (!numbers.has(identity)) numbers.set(identity, parts.push(construct(schema)) - 1);
    return `«${numbers.get(identity)}»`;
  }

  function construct(schema: Schema): string {
    const { description, $comment, items, ...rule } = schema;
    if (schema.type === "object") return call("object", objectArguments(schema));
    if (items) return call("list", [shape(items), schema.uniqueItems, schema.minItems]);
    if (schema.enum) return call("choice", [JSON.stringify(schema.enum)]);
    const name = `rule${parts.length}`;
    rules[name] = rule;
    const isText = [schema.type].flat().includes("string") && $comment !== AS_WRITTEN;
    return call(isText ? "text" : "value", [`‹${name}›`, JSON.stringify(description)]);
  }

  function objectArguments(schema: Schema): unknown[] {
    const { properties = {}, required = [], allOf, additionalProperties: others } = schema;
    const groups = new Map<string, string[]>();
    for (const [key, field] of Object.entries(properties)) {
      const part = shape(field);
      groups.set(part, [...(groups.get(part) ?? []), required.includes(key) ? `${key}!` : key]);
    }
    const fields = [...groups].map(([part, keys]) => `"${keys.join(" ")}":${part}`);
    const cases = allOf?.map((branch) => {
      const [[key, test] = []] = Object.entries(branch.if.properties ?? {});
      return `when("${key}",${JSON.stringify(test?.enum)},${shape(branch.then)})`;
    });
    return [`{${fields}}`, cases && `[${cases}]`, others && shape(others)];
  }

  const top = shape(root);
  const validators = leanRules(compile(rules));
  const code = assemble(parts, top).replace(/‹(\w+)›/g, (_, name: string) => {
    const validator = validators.get(name);
    if (!validator) throw new Error(`ajv's code has no ${name} of the known form`);
    return validator;
  });
  return `${PRELUDE}\n${code}`;
}

/** A part that is used once stands where it is used. */
function assemble(parts: readonly string[], top: string): string {
  const all = parts.join();
  const isShared = (number: number): boolean => all.split(`«${number}»`).length > 2;
  const spell = (code: string): string =>
    code.replace(PART, (_, number) =>
      isShared(number) ? `part${number}` : spell(`${parts[number]}`),
    );
  const shared = parts.flatMap((part, number) =>
    isShared(number) ? `const part${number} = ${spell(part)};` : [],
  );
  return [...shared, `export const DOCUMENT = ${spell(top)};`].join("\n");
}

function call(name: string, args: readonly unknown[]): string {
  return `${name}(${args
    .map(String)
    .join()
    .replace(/(?:,undefined)+$/, "")})`;
}
