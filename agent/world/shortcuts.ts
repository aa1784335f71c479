/**
 * Native forms of pure functions, which the host fills in at start. They give the same results as
 * the TypeScript that runs without them, only sooner, so they are no part of the `World`.
 */
export const shortcuts: {
  /** Undefined when the host has no library for it. */
  md5?: (bytes: Uint8Array) => Uint8Array | undefined;
  crc32?: (bytes: Uint8Array) => number;
} = {};
