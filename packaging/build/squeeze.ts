/** Wins back what splitting the bundle into parts costs it in gzipped size, which is a tenth. */
import { minify } from "terser";
import { type Module, PLACEHOLDER, type Shared, share } from "./share.ts";

export const ENTRY = "main.js";

export interface Part extends Module {
  /** The source file that gave it most of its code. */
  readonly origin: string;
}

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
export async function squeeze(parts: readonly Part[]): Promise<string[]> {
  const key = ({ name, origin }: Part): string => (name === ENTRY ? "" : `/${origin}`);
  const sorted = parts.toSorted((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
  const numbers = new Map(sorted.map(({ name }, index) => [name, index]));
  const squeezed: string[] = [];
  for (const part of await share(sorted)) {
    const text = part.text.replace(PART_PATH, (path, name) =>
      numbers.has(name) ? `"${numbers.get(name)}"` : path,
    );
    const code = await shrink({ ...part, text });
    squeezed.push(code.replace(PLACEHOLDER, (_, number) => globalName(Number(number))));
  }
  return squeezed;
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
