import type { Random } from "../../lab/sim/random.ts";

/** A whole number, as likely in each decade of the range, so that moments and hours both occur. */
export function spread(random: Random, least: number, most: number): number {
  return Math.round(least * (most / least) ** random());
}

/** Each of the items, or not, by itself. */
export function some<T>(random: Random, share: number, items: readonly T[]): T[] {
  return items.filter(() => random() < share);
}
