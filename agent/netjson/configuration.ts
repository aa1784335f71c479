export type Json = string | number | boolean | null | readonly Json[] | JsonObject;

export interface JsonObject {
  readonly [key: string]: Json | undefined;
}

/** A NetJSON DeviceConfiguration. Any key that NetJSON does not define names a UCI package. */
export type DeviceConfiguration = Readonly<Record<string, unknown>>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export const isList = Array.isArray as (value: unknown) => value is readonly Json[];
