/** Wins back what splitting the bundle into parts costs it in gzipped size, which is a tenth. */
import { minify } from "terser";
import { orderForGzip } from "./order.ts";
import { type Module, PLACEHOLDER, type Shared, share } from "./share.ts";

export const ENTRY = "main.js";

/** One order for every part, so that like code in two parts comes out alike. */
const SMALL = "etnriosaculdfphmgvybwkxzjq";
const CAPITALS = SMALL.toUpperCase();

const PART_PATH = /"\.\/(\w+\.js)"/g;

/** Only its first letter can be a capital. */
function variableName(n: number): string {
  const letters = SMALL + CAPITALS;
  if (n < letters.length) return letters.charAt(n);
  const rest = n - letters.length;
  return variableName(Math.floor(rest / SMALL.length)) + SMALL.charAt(rest % SMALL.length);
}

/** It ends in a capital, so no variable hides it. */
function globalName(n: number): string {
  return variableName(Math.floor(n / CAPITALS.length)) + CAPITALS.charAt(n % CAPITALS.length);
}

/** Gives the parts' texts as `pack` takes them: the entry first, and related parts side by side. */
export async function squeeze(parts: readonly Module[]): Promise<string[]> {
  const entryFirst = parts.toSorted((a, b) => Number(b.name === ENTRY) - Number(a.name === ENTRY));
  const shrunk: Module[] = [];
  for (const part of await share(entryFirst)) shrunk.push({ ...part, text: await shrink(part) });
  const ordered = orderForGzip(shrunk);
  const numbers = new Map(ordered.map(({ name }, index) => [name, index]));
  const globals = new Map<string, string>();
  return ordered.map(({ text }) =>
    text
      .replace(PART_PATH, (path, name) => (numbers.has(name) ? `"${numbers.get(name)}"` : path))
      .replace(PLACEHOLDER, (placeholder) => {
        const name = globals.get(placeholder) ?? globalName(globals.size);
        globals.set(placeholder, name);
        return name;
      }),
  );
}

/** terser renames only what is declared, so the globals pass through it as imports. */
async function shrink({ text, imported }: Shared): Promise<string> {
  const props = Object.fromEntries([...imported].map(([name, global]) => [`$${name}`, global]));
  const { code = "" } = await minify(`import{${[...imported.keys()]}}from"globals";${text}`, {
    module: true,
    ecma: 2020,
    nameCache: { vars: { props } },
    // A function that is moved to its one caller would be made afresh at every call.
    compress: { reduce_funcs: false },
    mangle: { nth_identifier: { get: variableName } },
    format: { ascii_only: true },
  });
  return code.replace(/import(?:\{[^}]*\}from)?"globals";/, "");
}
