/**
 * The schema as the router holds it. ajv's code for a whole schema of this size would not fit the
 * bundle, so ajv compiles each distinct rule for a value once, and these tables say where it applies.
 */
export type Shape = ValueShape | ListShape | ObjectShape;

export interface ValueShape {
  valid(value: unknown): boolean;
  /** Completes "it must be …". */
  readonly allowed: string;
  /** Text that is not one of a fixed few. */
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
  /** A further shape for an object whose member `key` has one of these values. */
  readonly cases: readonly { key: string; values: unknown[]; shape: ObjectShape }[];
}
