import { Refusal } from "../problems/problem.ts";

/** Gives up on one reading. The reason never quotes what was read, which may hold keys. */
export function unusable(reason: string): never {
  throw new Refusal("topology-unreadable", reason);
}
