/** From 0 up to 1. */
export type Random = () => number;

/** A counter passed through an integer hash: the same seed always gives the same numbers. */
export function seeded(seed: number): Random {
  let counter = scramble(seed);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    return scramble(counter) / 2 ** 32;
  };
}

/** A stream of its own, so that how much one part draws does not change what another gets. */
export function fork(random: Random): Random {
  return seeded(random() * 2 ** 32);
}

export function pick<T>(random: Random, choices: readonly T[]): T {
  return choices[Math.floor(random() * choices.length)];
}

function scramble(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}
