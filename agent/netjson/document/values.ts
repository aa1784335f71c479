import { Refusal } from "../../problems/problem.ts";
import { shownPath } from "../../text/shown-path.ts";

export { isObject } from "../configuration.ts";

/** Not yet validated, and open to rewriting. */
export type JsonObject = Record<string, unknown>;

/** The keys and positions that lead from the top of a document to a value. */
export type Path = readonly (string | number)[];

/** The same text for equal values, whatever the order of their keys. */
export function identity(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(identity)}]`;
  const member = (key: string): string => identity(key) + identity((value as JsonObject)[key]);
  return `{${Object.keys(value).sort().map(member)}}`;
}

/** As a JSON Pointer. */
export function pointer(path: Path): string {
  const escaped = path.map((part) => `/${part}`.replaceAll("~", "~0").replace(/(?!^)\//g, "~1"));
  return shownPath(escaped.join(""));
}

export function badDocument(name: string, fault: string): Refusal {
  return new Refusal("bad-document", `${name}: ${fault}.`);
}
