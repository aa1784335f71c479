/** One text in terms of another: runs of blocks to copy, and what lies between them as it is. */
export type Delta = readonly (string | readonly [start: number, count: number])[];

/** A block is a UCI section, which is what successive generations mostly have in common. */
function blocksOf(text: string): string[] {
  return text.split("\nconfig ").map((block, index) => (index > 0 ? `\nconfig ${block}` : block));
}

export function makeDelta(base: string, text: string): Delta {
  const baseBlocks = blocksOf(base);
  if (base === text) return [[0, baseBlocks.length]];
  const places = new Map(baseBlocks.map((block, index) => [block, index]));
  const delta: (string | [number, number])[] = [];
  for (const block of blocksOf(text)) {
    const last = delta.at(-1);
    const place = places.get(block);
    if (Array.isArray(last) && baseBlocks[last[0] + last[1]] === block) last[1]++;
    else delta.push(place === undefined ? block : [place, 1]);
  }
  return delta;
}

export function applyDelta(base: string, delta: Delta): string {
  const blocks = blocksOf(base);
  return delta
    .flatMap((part) => (typeof part === "string" ? part : blocks.slice(part[0], part[0] + part[1])))
    .join("");
}
