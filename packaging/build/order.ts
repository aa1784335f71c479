/** gzip finds a repeat only within this many bytes, and a near one costs less than a far one. */
const WINDOW = 32_768;
const WORD = /[\w$]{4,}/g;

/** The first text stays first. Each next is the one whose rarer words have just been seen most. */
export function orderForGzip<T extends { readonly text: string }>(parts: readonly T[]): T[] {
  const left = new Map(parts.map((part) => [part, [...new Set(part.text.match(WORD))]]));
  const users = new Map<string, number>();
  for (const word of [...left.values()].flat()) users.set(word, (users.get(word) ?? 0) + 1);
  const lastSeen = new Map<string, number>();
  let position = 0;

  function likeness(words: readonly string[]): number {
    let [near, all] = [0, 1];
    for (const word of words) {
      const count = users.get(word) ?? 0;
      const weight = count > 1 ? word.length / Math.sqrt(count) : 0;
      all += weight;
      near += weight * Math.max(0, 1 - (position - (lastSeen.get(word) ?? -WINDOW)) / WINDOW);
    }
    return near / all;
  }

  const ordered: T[] = [];
  while (left.size > 0) {
    const scored = [...left].map(([part, words]) => ({ part, words, score: likeness(words) }));
    const { part, words } = scored.reduce((best, next) => (next.score > best.score ? next : best));
    ordered.push(part);
    left.delete(part);
    position += part.text.length;
    for (const word of words) lastSeen.set(word, position);
  }
  return ordered;
}
