import { decodeExactly, type ExactValue } from "./exact.ts";
import { OrderedTable, Sized, ValueType } from "./values.ts";

const ESCAPES: Readonly<Record<string, string>> = {
  "\b": "\\b",
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  '"': '\\"',
  "\\": "\\\\",
};

/**
 * A table's members as `ubus -S` prints them, quirks included: doubles have six decimals, and an
 * empty name is left out with its colon, which is not valid JSON.
 */
export function printJson(bytes: Uint8Array): string {
  return print(decodeExactly(bytes));
}

function print(value: ExactValue): string {
  if (value === null) return "null";
  if (typeof value === "string") return quote(value);
  if (value instanceof OrderedTable) {
    return `{${value.members.map(([name, member]) => (name && `${quote(name)}:`) + print(member))}}`;
  }
  if (!(value instanceof Sized)) return `[${value.map(print)}]`;
  if (value.type === ValueType.Double) return printDouble(Number(value.value));
  return String(value.type === ValueType.Int8 ? value.value !== 0 : value.value);
}

function quote(text: string): string {
  const escaped = text.replace(
    /["\\]|[^ -\uffff]/g,
    (found) => ESCAPES[found] ?? `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  return `"${escaped}"`;
}

/** C's `%f`. */
function printDouble(value: number): string {
  if (value < 0 || Object.is(value, -0)) return `-${printDouble(-value)}`;
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : "inf";
  if (value >= 1e21) return `${BigInt(value)}.000000`;
  // Odd multiples of 1/128 lie exactly halfway. C rounds them to the even digit, `toFixed` up.
  const roundsDown = (value * 128) % 4 === 1;
  return roundsDown ? value.toFixed(7).slice(0, -1) : value.toFixed(6);
}
