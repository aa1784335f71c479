// packaging/build/validators.ts writes the JavaScript beside this file from schemas.ts.
import type { Settings } from "./settings.ts";

/** What all options of one kind share. */
export interface Rule {
  /** How the option's text is to be read. */
  readonly kind: "boolean" | "integer" | "number" | "seconds" | "string" | "array";
  /** Completes "it must be …". */
  readonly allowed: string;
  readonly secret?: true;
  valid(value: unknown): boolean;
}

export type Option = readonly [rule: Rule, fallback?: unknown];

export const OPTIONS: Readonly<Record<keyof Settings, Readonly<Record<string, Option>>>>;
