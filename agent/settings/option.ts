import type { UciValue } from "../../ubus-bindings/uci/model.ts";
import type { Rule } from "./options.generated.js";

const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)) ?([smhd])?$/;
const UNITS: Readonly<Record<string, number>> = { s: 1, m: 60, h: 3600, d: 86_400 };

/** An option's text. A list reads as its items with spaces between, as it does in OpenWrt's shell. */
export function textOf(value: UciValue | undefined): string {
  return (typeof value === "string" ? value : (value ?? []).join(" ")).trim();
}

/** The value that the text means under the rule, or undefined when the rule does not allow it. */
export function readOption(rule: Rule, text: string): unknown {
  const value = convert(rule.kind, text);
  return rule.valid(value) ? value : undefined;
}

function convert(kind: Rule["kind"], text: string): unknown {
  switch (kind) {
    case "string":
      return text;
    case "array":
      return text.match(/[^\s,]+/g) ?? [];
    case "boolean":
      if (/^(?:1|on|yes|true|enabled)$/i.test(text)) return true;
      return /^(?:0|off|no|false|disabled)$/i.test(text) ? false : undefined;
    case "integer":
    case "number":
    case "seconds": {
      const [, digits, unit] = NUMBER.exec(text) ?? [];
      if (digits === undefined || (unit && kind !== "seconds")) return undefined;
      return Number(digits) * (UNITS[unit ?? "s"] ?? 1);
    }
  }
}
