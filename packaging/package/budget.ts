import type { Architecture } from "./architectures.ts";

/** A package's bytes. `shared` is weighed only where there is a budget. */
export interface Sizes {
  readonly static: number;
  readonly shared?: number;
}

export function checkSizes({ name, budget }: Architecture, sizes: Sizes): void {
  for (const kind of ["static", "shared"] as const) {
    const [size, limit] = [sizes[kind], budget?.[kind]];
    if (size !== undefined && limit !== undefined && size > limit) {
      throw new Error(`the ${kind} ${name} package is ${size} bytes, over its budget of ${limit}`);
    }
  }
}
