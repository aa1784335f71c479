// packaging/build/validators.ts writes the JavaScript beside this file from schema.ts.

export const validate: {
  (sample: unknown): boolean;
  /** A JSON pointer to each faulty value that the last call found. */
  errors: string[] | null;
};
