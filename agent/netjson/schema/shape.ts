/**
 * The schema as the router holds it. ajv's code for a whole schema of this size would not fit the
 * bundle, so ajv compiles each distinct rule for a value once, and these tables say where it applies.
 */
export type Shape = ValueShape | ListShape | ObjectShape;

export interface ValueShape {
  valid(value: unknown): boolean;
  /** Completes "it must be …". */
  readonly allowed: string;
  /** Free text, which cannot be judged while a variable is still in it. */
  readonly isText: boolean;
}

export interface ListShape {
  readonly items: Shape;
  readonly unique: boolean;
  readonly least: number;
}

export interface ObjectShape {
  /** Has no prototype, so any key may be looked up. */
  readonly fields: Readonly<Record<string, Shape>>;
  readonly required: readonly string[];
  /** For keys not in `fields`: false refuses them, and undefined takes anything. */
  readonly others: Shape | false | undefined;
  readonly cases: readonly Branch[];
}

/** A further shape for an object whose member `key` has one of these values. */
interface Branch {
  readonly key: string;
  readonly values: readonly unknown[];
  readonly shape: ObjectShape;
}

export function value(valid: ValueShape["valid"], allowed: string): ValueShape {
  return { valid, allowed, isText: false };
}

export function text(valid: ValueShape["valid"], allowed: string): ValueShape {
  return { valid, allowed, isText: true };
}

export function choice(values: readonly unknown[]): ValueShape {
  const shown = JSON.stringify(values).slice(1, -1).replaceAll(",", ", ");
  return value((data) => values.includes(data), values.length > 1 ? `one of ${shown}` : shown);
}

export function list(items: Shape, unique = false, least = 0): ListShape {
  return { items, unique, least };
}

/** Each key of `groups` is one or more names, with `!` after a required one. */
export function object(
  groups: Readonly<Record<string, Shape>>,
  cases: readonly Branch[] = [],
  others?: Shape | false,
): ObjectShape {
  const fields: Record<string, Shape> = Object.create(null);
  const required: string[] = [];
  for (const [names, shape] of Object.entries(groups)) {
    for (const marked of names.split(" ")) {
      const name = marked.replace("!", "");
      fields[name] = shape;
      if (name !== marked) required.push(name);
    }
  }
  return { fields, required, cases, others };
}

export function when(key: string, values: readonly unknown[], shape: ObjectShape): Branch {
  return { key, values, shape };
}

/** JSON Schema counts a string's length in code points. */
export function characters(data: string): number {
  return [...data].length;
}
