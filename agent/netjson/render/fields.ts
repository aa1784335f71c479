import { Refusal } from "../../problems/problem.ts";
import { isList, isObject, type Json, type JsonObject } from "../configuration.ts";
import type { Table } from "../tables/table.ts";

/** An object of the document, and the JSON Pointer to it. */
export interface Item {
  readonly value: JsonObject;
  readonly path: string;
}

/** Fields on their way to becoming options. A Map, since any text may be a key. */
export type Fields = Map<string, Json | undefined>;

export function refuse(path: string, fault: string): never {
  throw new Refusal("bad-document", `${path}: ${fault}.`);
}

export function pathTo(path: string, key: string): string {
  return `${path}/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`;
}

/** The object under `key`, if there is one. */
export function child({ value, path }: Item, key: string): Item | undefined {
  const found = value[key];
  if (found === undefined || found === null) return undefined;
  if (!isObject(found)) refuse(`${path}/${key}`, "must be an object");
  return { value: found, path: `${path}/${key}` };
}

/** The objects in the list under `key`; none if there is no list. */
export function children({ value, path }: Item, key: string): Item[] {
  const list = value[key] ?? [];
  if (!isList(list)) refuse(`${path}/${key}`, "must be a list");
  return list.map((item, index) => {
    const itemPath = `${path}/${key}/${index}`;
    return isObject(item) ? { value: item, path: itemPath } : refuse(itemPath, "must be an object");
  });
}

export function textOf(value: Json | undefined): string {
  return typeof value === "object" ? "" : String(value ?? "");
}

export function textsOf(value: Json | undefined): string[] {
  return isList(value) ? value.map(textOf) : [];
}

/** A copy of the object's fields, but for those that the caller deals with itself. */
export function fieldsOf(value: JsonObject, ...without: string[]): Fields {
  const fields: Fields = new Map(Object.entries(value));
  for (const key of without) fields.delete(key);
  return fields;
}

export function take<Value>(fields: Map<string, Value>, key: string): Value | undefined {
  const value = fields.get(key);
  fields.delete(key);
  return value;
}

/** Moves those of `keys` that `from` has. Without `to`, they are dropped. */
export function move(keys: readonly string[], from: Fields, to?: Fields): void {
  for (const key of keys) {
    if (!from.has(key)) continue;
    to?.set(key, from.get(key));
    from.delete(key);
  }
}

/** Runs a table forwards, in place. */
export function toOptions(fields: Fields, table: Table | undefined): Fields {
  for (const row of table?.changes ?? []) {
    const value = take(fields, row[0]);
    const write = row[2]?.write;
    const written = write && value !== undefined ? write(value) : value;
    if (written !== undefined) fields.set(row[1], written);
  }
  return fields;
}
