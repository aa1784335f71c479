import type { ObjectShape } from "./shape.ts";

/** Compiled from ./document.ts by packaging/build/validators.ts. */
export const DOCUMENT: ObjectShape;
