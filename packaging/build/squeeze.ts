/** Wins back what splitting the bundle into parts costs it in gzipped size, which is a tenth. */
import { minify } from "terser";

export const ENTRY = "main.js";

export interface Part {
  readonly name: string;
  readonly text: string;
  /** The source file that gave it most of its code. */
  readonly origin: string;
}

/** One order for every part, so that like code in two parts comes out alike. */
const VARIABLE_LETTERS = "etnriosaculdfphmgvybwkxzjqETNRIOSACULDFPHMGVYBWKXZJQ";

const PART_PATH = /"\.\/(\w+\.js)"/g;
/** An import for effect alone. No module has effects, and a part's users import it themselves. */
const BARE_IMPORT = /import"\.\/\w+\.js";/g;

function nthName(letters: string, n: number): string {
  const rest = Math.floor(n / letters.length);
  return letters[n % letters.length] + (rest > 0 ? nthName(letters, rest - 1) : "");
}

/** Gives the parts' texts as `pack` takes them: the entry first, and related parts side by side. */
export async function squeeze(parts: readonly Part[]): Promise<string[]> {
  const key = ({ name, origin }: Part): string => (name === ENTRY ? "" : `/${origin}`);
  const sorted = parts.toSorted((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
  const names = new Map(sorted.map(({ name }, index) => [name, index]));
  const squeezed: string[] = [];
  for (const { text } of sorted) {
    const renamed = text
      .replace(BARE_IMPORT, "")
      .replace(PART_PATH, (path, part) => (names.has(part) ? `"${names.get(part)}"` : path));
    const { code = "" } = await minify(renamed, {
      module: true,
      ecma: 2020,
      // A function that is moved to its one caller would be made afresh at every call.
      compress: { reduce_funcs: false },
      mangle: { nth_identifier: { get: (n): string => nthName(VARIABLE_LETTERS, n) } },
      format: { ascii_only: true },
    });
    squeezed.push(code);
  }
  return squeezed;
}
