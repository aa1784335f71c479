/** The rules for text that no pattern states well. */
import { networkOf, parsePrefix } from "../prefix.ts";
import { zoneRules } from "../tables/zones.ts";

function familyOf(text: string): string | undefined {
  return text.includes("/") ? undefined : parsePrefix(text)?.family;
}

/** With no host bit set, an address is the same at its own prefix length as at the longest. */
function isNetwork(text: string): boolean {
  const prefix = parsePrefix(text);
  if (!prefix) return false;
  const start = (length: number): string | undefined =>
    networkOf({ ...prefix, length }).split("/")[0];
  return start(prefix.length) === start(128);
}

export const FORMATS: Record<string, (text: string) => boolean> = {
  ipv4: (text) => familyOf(text) === "ipv4",
  ipv6: (text) => familyOf(text) === "ipv6",
  cidr: isNetwork,
  timezone: (text) => zoneRules().has(text),
};
