import type { JsonObject, Path } from "./values.ts";

/** Bounded, because the engine's memory grows with each character that a repeat passes. */
const VARIABLE = /\{\{\s{0,256}([\p{L}\p{N}_]{1,256})\s{0,256}\}\}/gu;

export function variablesIn(text: string): string[] {
  return [...text.matchAll(VARIABLE)].map(([, name]) => name as string);
}

/** Each variable is replaced once, by its value exactly. One without a value stays as written. */
export function fill(text: string, valueFor: (name: string) => string | undefined): string {
  return text.replace(VARIABLE, (written, name: string) => valueFor(name) ?? written);
}

/** Rewrites, in place, each string value that may hold a variable. Keys are left alone. */
export function rewriteTexts(
  container: object,
  rewrite: (text: string, path: Path) => string,
  path: Path = [],
): void {
  const members = container as JsonObject;
  for (const key of Object.keys(members)) {
    const value = members[key];
    if (typeof value === "string") {
      if (value.includes("{{")) members[key] = rewrite(value, [...path, key]);
    } else if (typeof value === "object" && value !== null) {
      rewriteTexts(value, rewrite, [...path, key]);
    }
  }
}
