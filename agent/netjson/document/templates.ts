import { badDocument, identity, isObject, type JsonObject, type Path, pointer } from "./values.ts";

/** An item of a list is known by the first of these that it has. */
const IDENTIFIERS = ["name", "config_value", "id"];

/** Lays the document called `name` over `base`. Neither is changed. */
export function mergeDocuments(base: JsonObject, document: JsonObject, name: string): JsonObject {
  function merge(earlier: unknown, later: unknown, path: Path): unknown {
    if (Array.isArray(earlier) && Array.isArray(later)) return mergeLists(earlier, later, path);
    if (isObject(earlier) && isObject(later)) {
      const merged = new Map<string, unknown>(Object.entries(earlier));
      for (const [key, value] of Object.entries(later)) {
        merged.set(key, merge(merged.get(key), value, [...path, key]));
      }
      return Object.fromEntries(merged);
    }
    if (earlier && later && typeof earlier === "object" && typeof later === "object") {
      const [is, was] = isObject(later) ? ["an object", "a list"] : ["a list", "an object"];
      throw badDocument(name, `${pointer(path)} is ${is}, but an earlier template has ${was}`);
    }
    return later;
  }

  /** Items of one list never merge with each other: namesakes pair up in their order. */
  function mergeLists(earlier: unknown[], later: unknown[], path: Path): unknown[] {
    const [before, after] = [earlier.map(identity), later.map(identity)];
    const [known, repeated] = [new Set(before), new Set(after)];
    const insideItem = path.some((part) => typeof part === "number");
    const partners = new Map<string | undefined, number[]>();
    for (let index = insideItem ? -1 : earlier.length - 1; index >= 0; index--) {
      const key = identifier(earlier[index]);
      if (key === undefined || repeated.has(before[index] as string)) continue;
      if (!partners.get(key)?.push(index)) partners.set(key, [index]);
    }
    const merged = [...earlier];
    later.forEach((item, index) => {
      if (known.has(after[index] as string)) return;
      const partner = partners.get(identifier(item))?.pop();
      if (partner === undefined) merged.push(item);
      else merged[partner] = merge(merged[partner], item, [...path, index]);
    });
    return merged;
  }

  return merge(base, document, []) as JsonObject;
}

function identifier(item: unknown): string | undefined {
  if (!isObject(item)) return undefined;
  const key = IDENTIFIERS.find((candidate) => candidate in item);
  return key && identity(item[key]);
}
