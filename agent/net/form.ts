/// <reference lib="es2024.string" />

/** A query string or form body. Fields that are undefined or empty are left out. */
export function formEncode(fields: Readonly<Record<string, string | undefined>>): string {
  return Object.entries(fields)
    .flatMap(([name, value]) => (value ? [`${name}=${encodeValue(value)}`] : []))
    .join("&");
}

/** Bytes that are not UTF-8 are held as lone surrogates, on which encodeURIComponent throws. */
export function encodeValue(value: string): string {
  return encodeURIComponent(value.toWellFormed());
}
