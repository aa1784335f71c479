import { MASK, masked } from "../../diff/secrets.ts";
import { cut } from "../../text/cut.ts";
import { characters } from "../schema/shape.ts";
import type { Fault } from "./validate.ts";
import { pointer } from "./values.ts";
import { variablesIn } from "./variables.ts";

const LONGEST_VALUE = 80;
/** What the rule for UCI options does not know: a file's text and OpenVPN's inline key. */
const SECRET_FIELD = /^(?:contents|tls_auth)$/;

/** The place, the value and what is allowed. Strings in `hidden` are never shown. */
export function explainFault({ path, value, allowed }: Fault, hidden: ReadonlySet<string>): string {
  const field = path.findLast((part) => typeof part === "string") ?? "";
  const isHidden = typeof value === "string" && hidden.has(value);
  const shown = isHidden ? MASK : shownValue(field, value);
  const [unfilled] = typeof value === "string" && !isHidden ? variablesIn(value) : [];
  const hint = unfilled ? ` (the variable ${cut(unfilled, LONGEST_VALUE)} has no value)` : "";
  return `${pointer(path)} is ${shown}${hint}; it must be ${allowed}`;
}

function shownValue(field: string, value: unknown): string {
  if (value === undefined) return "missing";
  // What lies inside may be secret.
  if (Array.isArray(value)) return value.length > 0 ? "a list" : "an empty list";
  if (typeof value === "object") return value ? "an object" : "null";
  if (value === "" || typeof value === "boolean") return JSON.stringify(value);
  const text = String(value);
  if (!SECRET_FIELD.test(field) && masked(field, text) === text) {
    return cut(JSON.stringify(value), LONGEST_VALUE);
  }
  return `${MASK} (${typeof value === "string" ? `${characters(text)} characters` : "a number"})`;
}
