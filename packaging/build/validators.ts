import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { _, Ajv, type Options, type SchemaObject } from "ajv";
import standalone from "ajv/dist/standalone/index.js";
import { SAMPLE_SCHEMA } from "../../agent/health/schema.ts";
import { isIpAddress } from "../../agent/health/values.ts";
import { DOCUMENT_SCHEMA } from "../../agent/netjson/schema/document.ts";
import { FORMATS } from "../../agent/netjson/schema/formats.ts";
import {
  dynapointSchema,
  SCHEMAS,
  timersSchema,
  topologySchema,
} from "../../agent/settings/schemas.ts";
import { shapesModule } from "./shapes.ts";

/** Writes the `*.generated.js` modules that the agent imports. An unchanged one is left alone. */
export function generateValidators(): void {
  writeModule("agent/settings/options.generated.js", optionsModule(SCHEMAS));
  writeModule("agent/topology/options.generated.js", optionsModule({ topology: topologySchema }));
  writeModule(
    "agent/offline-wifi/options.generated.js",
    optionsModule({ dynapoint: dynapointSchema }),
  );
  writeModule("agent/mesh-timers/options.generated.js", optionsModule({ timers: timersSchema }));
  writeModule("agent/health/schema.generated.js", sampleModule());
  writeModule("agent/netjson/schema/shapes.generated.js", documentModule());
}

function documentModule(): string {
  const options = { allowUnionTypes: true, formats: FORMATS, code: { formats: _`FORMATS` } };
  return shapesModule(DOCUMENT_SCHEMA, (rules) => compile(rules, options));
}

/** Where ajv's code describes an error and adds it to the list. */
const ERROR_REPORT =
  /const (err\d+) = \{instancePath(?::(.*?))?,schemaPath:.*?,keyword: ?"(.*?)",.*?vErrors\.push\(\1\);\}errors\+\+;/g;

/** Each error is cut down to its path, which is all that the agent reads and halves the code. */
function sampleModule(): string {
  const source = compile(
    { validate: SAMPLE_SCHEMA },
    {
      allErrors: true,
      formats: { ip: isIpAddress },
      code: { formats: _`{ip:isIpAddress}` },
    },
  );
  // A failed `if` only repeats the error within it, and would blame the whole object.
  const lean = source.replace(ERROR_REPORT, (_report, _name, path = '""', keyword) =>
    keyword === "if" ? "" : `fault(${path.replace(/^instancePath\+/, "")});`,
  );
  const [before, after, ...more] = lean.split("let errors = 0;");
  if (!after || more.length > 0 || after.includes("schemaPath")) {
    throw new Error("ajv's code is no longer one function with errors of the known form");
  }
  const counter = "let errors = 0;const fault = (path) => {errors = (vErrors ??= []).push(path);};";
  const escaper = `const escapeKey = (key) => key${KEY_ESCAPE};`;
  const body = shorten(before + counter + after).replace(ESCAPED_KEY, "escapeKey($1)");
  return `import { isIpAddress } from "./values.ts";\n${escaper}${body}`;
}

/** How ajv writes a key into a path. */
const KEY_ESCAPE = String.raw`.replace(/~/g, "~0").replace(/\//g, "~1")`;
const ESCAPED_KEY = /(key\d+)\.replace\(\/~\/g, "~0"\)\.replace\(\/\\\/\/g, "~1"\)/g;

/** The same checks in less code, which the daemon has to hold, and without the unused context. */
function shorten(source: string): string {
  return source
    .replace(/\(data, \{instancePath="".*?\}=\{\}\)/g, "(data)")
    .replace(
      /\(\(typeof (\w+) == "number"\) && \(!\(\1 % 1\) && !isNaN\(\1\)\)\) && \(isFinite\(\1\)\)/g,
      "Number.isInteger($1)",
    )
    .replace(/\(typeof (\w+) == "number"\) && \(isFinite\(\1\)\)/g, "Number.isFinite($1)")
    .replace(/ \|\| isNaN\(\w+\)/g, "");
}

/** One validator for each distinct rule and not for each option, to keep the bundle small. */
function optionsModule(schemas: Record<string, SchemaObject>): string {
  const rules = new Map<string, string>();
  const checks: Record<string, SchemaObject> = {};
  const declarations: string[] = [];

  function ruleFor(schema: SchemaObject): string {
    const identity = JSON.stringify(schema);
    const known = rules.get(identity);
    if (known) return known;
    const name = `rule${rules.size}`;
    rules.set(identity, name);
    const { title, format, writeOnly, ...check } = schema;
    checks[`${name}Valid`] = check;
    const facts = JSON.stringify({ kind: format ?? check.type, allowed: title, secret: writeOnly });
    declarations.push(`const ${name} = ${facts.slice(0, -1)},valid:${name}Valid};`);
    return name;
  }

  const parts = Object.entries(schemas).map(([part, { properties }]) => {
    const rows = Object.entries<SchemaObject>(properties).map(([option, schema]) => {
      const { description: _description, $comment: _comment, default: fallback, ...rule } = schema;
      return `  ${option}: [${ruleFor(rule)},${JSON.stringify(fallback) ?? ""}],`;
    });
    return `${part}: {\n${rows.join("\n")}\n},`;
  });
  // Only the verdict is read.
  const verdicts = shorten(compile(checks)).replace(/validate\d+\.errors = .*?;(?=return )/g, "");
  return [verdicts, ...declarations, "export const OPTIONS = {", ...parts, "};"].join("\n");
}

/** The source of a module that exports one validator under each name. */
function compile(schemas: Record<string, SchemaObject>, options: Options = {}): string {
  const ajv = new Ajv({
    ...options,
    schemas,
    messages: false,
    inlineRefs: false,
    code: { ...options.code, source: true, esm: true },
  });
  const names = Object.keys(schemas).map((name) => [name, name]);
  return standalone(ajv, Object.fromEntries(names));
}

function writeModule(name: string, source: string): void {
  const path = fileURLToPath(new URL(`../../${name}`, import.meta.url));
  const content = `// Written by packaging/build/validators.ts. Do not edit.\n${source}\n`;
  if (existsSync(path) && readFileSync(path, "utf8") === content) return;
  // A test run may be importing the module at this moment.
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, content);
  renameSync(draft, path);
}
