import { cut } from "./cut.ts";

/** A path from outside, fit for a message: on one line, and short enough to leave room for a cause. */
export function shownPath(path: string): string {
  return cut(path, 200).replace(/[\p{Cc}\p{Surrogate}]/gu, "?");
}
