import type { UciValue } from "../../ubus-bindings/uci/model.ts";
import { md5Hex } from "../text/md5.ts";
import type { Difference } from "./difference.ts";
import { MASK } from "./secrets.ts";

/** Masks the values that a ledger lists as `hidden`, whatever their option is called. */
export function maskHidden(
  differences: readonly Difference[],
  hidden: readonly string[] = [],
): readonly Difference[] {
  if (hidden.length === 0) return differences;
  const hashes = new Set(hidden);
  const maskText = (text: string): string => (hashes.has(md5Hex(text)) ? MASK : text);
  const mask = (value: UciValue | null): UciValue | null =>
    typeof value === "string" ? maskText(value) : (value?.map(maskText) ?? null);
  return differences.map((each) =>
    each.kind === "option" ? { ...each, before: mask(each.before), after: mask(each.after) } : each,
  );
}
