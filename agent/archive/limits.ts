import { Refusal } from "../problems/problem.ts";

const MIB = 1024 * 1024;
const SIZE_LIMITS = { packed: 8 * MIB, unpacked: 16 * MIB } as const;

export const MEMBER_LIMIT = 4096;
export const UCI_FILE_LIMIT = 4 * MIB;

type Form = keyof typeof SIZE_LIMITS;

/** In bytes. `freeRam` is undefined where it cannot be known. */
export function sizeLimit(form: Form, freeRam: number | undefined): number {
  return Math.min(SIZE_LIMITS[form], Math.floor((freeRam ?? Number.POSITIVE_INFINITY) / 4));
}

/** For an archive known to have at least `size` bytes, which is more than `sizeLimit`. */
export function tooLarge(form: Form, size: number, freeRam: number | undefined): Refusal {
  if (size > SIZE_LIMITS[form]) {
    const limit = `${SIZE_LIMITS[form] / MIB} MiB ${form}`;
    return new Refusal("over-limit", `The archive is too large: the limit is ${limit}.`);
  }
  const limit = `a quarter of free RAM, now ${Math.floor(sizeLimit(form, freeRam) / 1024)} KiB`;
  return new Refusal("low-memory", `The archive is too large ${form}: the limit is ${limit}.`);
}
