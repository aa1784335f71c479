import { invalidByte } from "../../text/position.ts";
import { DEPTH_LIMIT, strictJson } from "./strict-json.ts";
import { badDocument, isObject, type JsonObject } from "./values.ts";

const NAME_END = /"\s{0,256}:/g;

/** Reads one document as people write it, with comments and trailing commas. */
export function parseDocument(text: string, name: string, warnings: string[]): JsonObject {
  const place = invalidByte(text);
  if (place) throw badDocument(name, `${place}: this is not UTF-8; save the file as UTF-8`);
  const value = parseClean(text) ?? JSON.parse(strictJson(text, name, warnings));
  if (isObject(value)) return value;
  throw badDocument(name, "a document must be one JSON object, in { }");
}

/** The engine's own parser is far faster. Undefined when the text needs a closer look. */
function parseClean(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    const names = (json: string): number | undefined => json.match(NAME_END)?.length;
    return isPlain(value, 1) && names(text) === names(JSON.stringify(value)) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Within the depth limit, and with no number so large that digits were lost. */
function isPlain(value: unknown, depth: number): boolean {
  if (typeof value === "number") return Math.abs(value) <= Number.MAX_SAFE_INTEGER;
  if (typeof value !== "object" || value === null) return true;
  if (depth > DEPTH_LIMIT) return false;
  for (const inner of Object.values(value)) {
    if (typeof inner !== "string" && !isPlain(inner, depth + 1)) return false;
  }
  return true;
}
