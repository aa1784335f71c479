/** Network prefixes, which NetJSON writes as a length and UCI often as a netmask. */
import { ipAddress } from "../health/values.ts";

/** The leading `length` bits, as one number for each group of `width` bits. */
function maskGroups(length: number, groups: number, width: number): number[] {
  const mask: number[] = [];
  for (let left = length; mask.length < groups; left -= width) {
    mask.push(2 ** width - 2 ** Math.min(width, Math.max(0, width - left)));
  }
  return mask;
}

/** The IPv4 netmask of each prefix length. */
export const NETMASKS: readonly string[] = Array.from({ length: 33 }, (_, length) =>
  maskGroups(length, 4, 8).join("."),
);

export interface Prefix {
  readonly family: "ipv4" | "ipv6";
  readonly address: string;
  readonly length: number;
}

/** Reads `address`, `address/length` or `address/netmask`. */
export function parsePrefix(text: string): Prefix | undefined {
  const [address = "", suffix, extra] = text.split("/");
  const family = address.includes(":") ? "ipv6" : "ipv4";
  const bits = family === "ipv6" ? 128 : 32;
  let length = bits;
  if (suffix !== undefined)
    length = /^\d+$/.test(suffix) ? Number(suffix) : NETMASKS.indexOf(suffix);
  const isAddress = ipAddress(family, address) === address.toLowerCase();
  const isValid = isAddress && extra === undefined && length >= 0 && length <= bits;
  return isValid ? { family, address, length } : undefined;
}

function ipv6Groups(address: string): number[] {
  const [head = [], tail = []] = address.split("::").map((half) =>
    (half.match(/[^:]+/g) ?? []).flatMap((group) => {
      if (!group.includes(".")) return Number.parseInt(group, 16);
      const [a = 0, b = 0, c = 0, d = 0] = group.split(".").map(Number);
      return [a * 256 + b, c * 256 + d];
    }),
  );
  return [...head, ...Array<number>(8 - head.length - tail.length).fill(0), ...tail];
}

/** The network that an address lies in, as `address/length`; IPv6 as RFC 5952 spells it. */
export function networkOf({ family, address, length }: Prefix): string {
  const isIpv4 = family === "ipv4";
  const groups = isIpv4 ? address.split(".").map(Number) : ipv6Groups(address);
  const kept = maskGroups(length, groups.length, isIpv4 ? 8 : 16).map(
    (mask, index) => mask & (groups[index] ?? 0),
  );
  if (isIpv4) return `${kept.join(".")}/${length}`;
  const full = kept.map((group) => group.toString(16)).join(":");
  const [zeros] = (full.match(/\b0(?::0)+\b/g) ?? []).sort((a, b) => b.length - a.length);
  return `${zeros ? full.replace(new RegExp(`:?\\b${zeros}\\b:?`), "::") : full}/${length}`;
}
