/** Turns fields into a section that UCI can hold, or refuses them by their place in the document. */
import type { UciValue } from "../../../ubus-bindings/uci/model.ts";
import { isOptionName, isSectionName } from "../../../ubus-bindings/uci/names.ts";
import { cut } from "../../text/cut.ts";
import { isList, isObject, type Json } from "../configuration.ts";
import { type Fields, type Item, pathTo, refuse } from "./fields.ts";

export interface Section {
  readonly type: string;
  readonly name: string;
  /** An empty text or list is kept until the end, as it clears what an earlier namesake set. */
  readonly options: Map<string, UciValue>;
  /** What in the document it comes from. */
  readonly path: string;
}

export function shown(text: string): string {
  return JSON.stringify(cut(text, 64));
}

/** The section name that the field `key` gives, if any. The author chose it, so it is not mended. */
export function givenName({ value, path }: Item, key: string): string | undefined {
  const name = value[key] ?? "";
  return name === "" ? undefined : checkedName(name, `${path}/${key}`);
}

export function checkedName(name: Json, path: string): string {
  const text = typeof name === "object" ? JSON.stringify(name) : String(name);
  if (isSectionName(text)) return text;
  return refuse(path, `${shown(text)} cannot name a UCI section; use letters, digits and _`);
}

export function section(source: Item, type: string, name: string, fields: Fields): Section {
  const options = new Map<string, UciValue>();
  fields.forEach((value, key) => {
    const option = isList(value) ? listOf(value) : spell(value);
    if (option !== undefined && isOptionName(key)) options.set(key, option);
    // Keys with a leading dot are what `ubus call uci get` adds to a section.
    else if (option?.length !== 0 && !key.startsWith(".")) refuseField(source, key, value);
  });
  return { type, name, options, path: source.path };
}

/** Undefined for what an option cannot hold. */
function spell(value: Json | undefined): string | undefined {
  if (typeof value === "string") return value.includes("\0") ? undefined : value;
  if (value === undefined || value === null) return "";
  if (typeof value === "object") return Object.keys(value).length === 0 ? "" : undefined;
  return String(Number(value));
}

function listOf(items: readonly Json[]): string[] | undefined {
  const texts = items.filter((item) => item !== null).map(spell);
  return texts.includes(undefined) ? undefined : (texts as string[]);
}

function refuseField(source: Item, key: string, value: Json | undefined): never {
  const isLegal = isOptionName(key);
  // A field may have been renamed, or lifted out of an inner object.
  const matches: Match = (name, inner) => inner === value && (isLegal || name === key);
  const path = find(source.value, source.path, matches) ?? source.path;
  if (!isLegal) {
    refuse(path, `${shown(key)} cannot name a UCI option; use letters, digits and _`);
  }
  return refuse(path, "an option takes text without NUL, a number, true, false or a list of these");
}

type Match = (key: string, value: Json | undefined) => boolean;

function find(within: Json | undefined, path: string, matches: Match): string | undefined {
  if (!isObject(within) && !isList(within)) return undefined;
  for (const [key, inner] of Object.entries(within)) {
    const innerPath = pathTo(path, key);
    const found = matches(key, inner) ? innerPath : find(inner, innerPath, matches);
    if (found) return found;
  }
  return undefined;
}
