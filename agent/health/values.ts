/// <reference lib="es2024.string" />

// Readers that bring outside values into the form that a sample uses. They give nothing for what
// is absent in normal life, such as the MAC address of a tunnel. Faults are for schema.ts to find.

/** Never empty. NUL and bytes that are not UTF-8, which the server cannot store, become U+FFFD. */
export function tidyText(value: string | undefined): string | undefined {
  return value?.toWellFormed().replaceAll("\0", "\ufffd") || undefined;
}

export function tidyTexts(values: readonly string[] = []): string[] {
  return values.flatMap((value) => tidyText(value) ?? []);
}

export function matching(pattern: RegExp, value: string | undefined): string | undefined {
  return value !== undefined && pattern.test(value) ? value : undefined;
}

/** A whole number that fits the signed 64 bits of the server's database, and is not negative. */
export function count(value: number | string | undefined): number | undefined {
  const number = Number(typeof value === "string" ? matching(/^\d+$/, value) : value);
  return Number.isInteger(number) && number >= 0 && number < 2 ** 63 ? number : undefined;
}

export function mac(value: string | undefined): string | undefined {
  return matching(/^[\da-f]{2}(?::[\da-f]{2}){5}$/i, value)?.toLowerCase();
}

const IPV4 = /^(?:(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(?:\.(?!$)|$)){4}$/;

/** Without any zone or prefix length. */
export function ipAddress(family: "ipv4" | "ipv6", value: string | undefined): string | undefined {
  const bare = value?.replace(/[%/].*/s, "").toLowerCase() ?? "";
  return (family === "ipv4" ? IPV4.test(bare) : isIpv6(bare)) ? bare : undefined;
}

export function isIpAddress(address: string): boolean {
  return IPV4.test(address) || isIpv6(address.toLowerCase());
}

function isIpv6(address: string): boolean {
  const halves = address.replace(/[^:]*$/, (last) => (IPV4.test(last) ? "0:0" : last)).split("::");
  const groups = halves.flatMap((half) => (half === "" ? [] : half.split(":")));
  const complete =
    halves.length === 1 ? groups.length === 8 : halves.length === 2 && groups.length < 8;
  return complete && groups.every((group) => /^[\da-f]{1,4}$/.test(group));
}

/** Empty lists are left out of a sample. */
export function unlessEmpty<Item>(list: Item[]): Item[] | undefined {
  return list.length > 0 ? list : undefined;
}
