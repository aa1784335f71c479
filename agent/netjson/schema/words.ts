/** The words that the schema is written in. Each gives plain JSON Schema (draft 7). */

export interface Schema {
  readonly type?: string | readonly string[];
  /** For a single value, what is allowed: editors show it, and so do belay's errors. */
  readonly description?: string;
  readonly $comment?: string;
  readonly enum?: readonly unknown[];
  readonly pattern?: string;
  readonly format?: string;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly minimum?: number;
  readonly maximum?: number;
  readonly items?: Schema;
  readonly minItems?: number;
  readonly uniqueItems?: boolean;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly additionalProperties?: Schema | false;
  readonly allOf?: readonly Case[];
}

export interface Case {
  readonly if: Schema;
  readonly then: Schema;
}

/** Each key is one or more names, with `!` after a required one. */
export type Fields = Readonly<Record<string, Schema>>;

export const TEXT: Schema = { type: "string", description: "text" };
export const FLAG: Schema = { type: "boolean", description: "true or false" };
export const INTEGER: Schema = { type: "integer", description: "a whole number" };

export function integer(minimum: number, maximum?: number): Schema {
  const range = maximum === undefined ? "up" : `to ${maximum}`;
  const description = `a whole number from ${minimum} ${range}`;
  return { type: "integer", description, minimum, ...(maximum !== undefined && { maximum }) };
}

export function text(minLength: number, maxLength?: number): Schema {
  const upper = minLength === 0 ? `at most ${maxLength}` : `${minLength} to ${maxLength}`;
  const bounded = minLength === maxLength ? minLength : upper;
  return {
    type: "string",
    description: `text of ${maxLength === undefined ? `${minLength} or more` : bounded} characters`,
    ...(minLength > 0 && { minLength }),
    ...(maxLength !== undefined && { maxLength }),
  };
}

/** Text that matches as a whole. */
export function matching(pattern: RegExp, description: string): Schema {
  return { type: "string", description, pattern: `^(?:${pattern.source})$` };
}

export const AS_WRITTEN = "Holds even while a variable is unfilled.";

export function asWritten(schema: Schema): Schema {
  return { ...schema, $comment: AS_WRITTEN };
}

/** Text that a function of ./formats.ts accepts. */
export function formatted(format: string, description: string): Schema {
  return { type: "string", description, format };
}

export function oneOf(...values: readonly (string | number)[]): Schema {
  return { enum: values };
}

export function list(items: Schema): Schema {
  return { type: "array", items };
}

/** A list without repeats. */
export function set(items: Schema): Schema {
  return { ...list(items), uniqueItems: true };
}

export function filled(schema: Schema): Schema {
  return { ...schema, minItems: 1 };
}

/** Members that it does not name may hold anything: they pass into UCI as they are. */
export function object(fields: Fields, ...cases: readonly Case[]): Schema {
  const members = Object.entries(fields).flatMap(([names, schema]) =>
    names.split(" ").map((name) => ({ name: name.replace("!", ""), marked: name, schema })),
  );
  const required = members.filter(({ name, marked }) => name !== marked).map(({ name }) => name);
  return {
    type: "object",
    properties: Object.fromEntries(members.map(({ name, schema }) => [name, schema])),
    ...(required.length > 0 && { required }),
    ...(cases.length > 0 && { allOf: cases }),
  };
}

export function closed(fields: Fields): Schema {
  return { ...object(fields), additionalProperties: false };
}

/** Further rules for an object whose member `key` has one of these values. */
export function when(
  key: string,
  values: readonly (string | number)[],
  fields: Fields,
  ...cases: readonly Case[]
): Case {
  return {
    if: { properties: { [key]: { enum: values } }, required: [key] },
    // biome-ignore lint/suspicious/noThenProperty: it is JSON Schema's word.
    then: object(fields, ...cases),
  };
}

/** An object whose required member `key` picks among the cases, and may be nothing else. */
export function chosenBy(key: string, fields: Fields, ...cases: readonly Case[]): Schema {
  const values = cases.flatMap((branch) => branch.if.properties?.[key]?.enum ?? []);
  return object({ [`${key}!`]: oneOf(...(new Set(values) as Set<string>)), ...fields }, ...cases);
}
