import type { ListShape, ObjectShape, Shape } from "../schema/shape.ts";
import { DOCUMENT } from "../schema/shapes.generated.js";
import { identity, isObject, type JsonObject, type Path } from "./values.ts";

export interface Fault {
  readonly path: Path;
  /** Undefined when it is missing. */
  readonly value: unknown;
  /** Completes "it must be …". */
  readonly allowed: string;
}

/** Strings with a variable still in them. They pass wherever free text may stand. */
type Unread = ReadonlySet<unknown>;

/** The first fault against the schema. */
export function findFault(document: JsonObject, unread: Unread): Fault | undefined {
  return check(DOCUMENT, document, unread);
}

function check(shape: Shape, value: unknown, unread: Unread): Fault | undefined {
  if ("valid" in shape) {
    if (shape.valid(value) || (shape.isText && unread.has(value))) return undefined;
  } else if ("items" in shape) {
    if (Array.isArray(value) && value.length >= shape.least) return checkList(shape, value, unread);
  } else if (isObject(value)) {
    return checkObject(shape, value, unread);
  }
  return { path: [], value, allowed: allowedBy(shape) };
}

function checkList(shape: ListShape, list: unknown[], unread: Unread): Fault | undefined {
  for (let index = 0; index < list.length; index++) {
    const fault = check(shape.items, list[index], unread);
    if (fault) return inside(index, fault);
  }
  return shape.unique && list.length > 1 ? findRepeat(list) : undefined;
}

function checkObject(shape: ObjectShape, object: JsonObject, unread: Unread): Fault | undefined {
  const { fields, required, others } = shape;
  for (const key in object) {
    const field = fields[key] ?? others;
    if (field === false) {
      const allowed = `left out: the names known here are ${Object.keys(fields).join(", ")}`;
      return { path: [key], value: object[key], allowed };
    }
    const fault = field && check(field, object[key], unread);
    if (fault) return inside(key, fault);
  }
  for (const key of required) {
    if (!(key in object))
      return { path: [key], value: undefined, allowed: allowedBy(fields[key] as Shape) };
  }
  return checkCases(shape, object, unread);
}

function checkCases({ cases }: ObjectShape, object: JsonObject, unread: Unread): Fault | undefined {
  for (const { key, values, shape } of cases) {
    const fault = values.includes(object[key]) && checkObject(shape, object, unread);
    if (!fault) continue;
    // The innermost branch is the reason for a rule, but only for the object's own members.
    if (fault.path.length > 1 || fault.allowed.includes(", when ")) return fault;
    return { ...fault, allowed: `${fault.allowed}, when ${key} is ${JSON.stringify(object[key])}` };
  }
  return undefined;
}

function allowedBy(shape: Shape): string {
  if ("valid" in shape) return shape.allowed;
  if ("items" in shape) return shape.least > 0 ? "a list that is not empty" : "a list";
  return "an object";
}

function inside(step: string | number, fault: Fault): Fault {
  return { ...fault, path: [step, ...fault.path] };
}

function findRepeat(list: unknown[]): Fault | undefined {
  const seen = new Map<string, number>();
  for (const [index, value] of list.entries()) {
    const text = identity(value);
    const first = seen.get(text);
    if (first !== undefined) return { path: [index], value, allowed: `unlike item ${first}` };
    seen.set(text, index);
  }
  return undefined;
}
