/** Weighted betweenness by Brandes's algorithm, shaped for an interpreter. */

/** For each node, its neighbours and the cost of the link to each. Every link is there both ways. */
export type Links = readonly ReadonlyMap<number, number>[];

/**
 * Adds to `scores` each node's share of the cheapest paths between ordered pairs, their ends
 * included. Yields after each source, so that the caller can pause or give up.
 * Paths tie when their costs, summed from the source, are the same double, as in networkx.
 */
// biome-ignore lint/complexity/noExcessiveCognitiveComplexity: calls and shared variables would slow the inner loops.
export function* addBetweenness(links: Links, scores: Float64Array): Generator<void> {
  const size = links.length;
  const neighbours = links.map((costs) => [...costs.keys()]);
  const costs = links.map((costs) => [...costs.values()]);
  // The engine indexes plain arrays faster than typed ones.
  const distance = new Array<number>(size).fill(0);
  const paths = [...distance];
  const onward = [...distance];
  /** The node before each on a cheapest path, and any others that tie with it. */
  const parent = [...distance];
  const ties: (number[] | undefined)[] = links.map(() => undefined);
  /**
   * Reached nodes by distance: the settled ones, then the queue. One native move makes room in
   * it, which costs far less than sifting a heap in the interpreter.
   */
  const order = new Uint16Array(size);

  for (let source = 0; source < size; source++) {
    distance.fill(Infinity);
    onward.fill(0);
    distance[source] = 0;
    paths[source] = 1;
    order[0] = source;
    let reached = 1;
    for (let settled = 0; settled < reached; ) {
      const node = order[settled++] as number;
      const here = distance[node] as number;
      const targets = neighbours[node] as number[];
      const steps = costs[node] as number[];
      for (let link = targets.length; link--; ) {
        const target = targets[link] as number;
        const through = here + (steps[link] as number);
        const best = distance[target] as number;
        if (through > best) continue;
        if (through === best) {
          (paths[target] as number) += paths[node] as number;
          ties[target] ??= [];
          ties[target].push(node);
          continue;
        }
        const vacated = best === Infinity ? reached++ : order.indexOf(target, settled);
        let low = settled;
        for (let high = vacated; low < high; ) {
          const middle = (low + high) >> 1;
          if ((distance[order[middle] as number] as number) > through) high = middle;
          else low = middle + 1;
        }
        order.copyWithin(low + 1, low, vacated);
        order[low] = target;
        distance[target] = through;
        paths[target] = paths[node] as number;
        parent[target] = node;
        ties[target] = undefined;
      }
    }

    (scores[source] as number) += reached - 1;
    while (--reached) {
      const node = order[reached] as number;
      // Each path to this node carries itself, and its share of those that go on from here.
      const share = 1 / (paths[node] as number) + (onward[node] as number);
      (scores[node] as number) += share * (paths[node] as number);
      (onward[parent[node] as number] as number) += share;
      const others = ties[node];
      if (others) for (const other of others) (onward[other] as number) += share;
    }
    yield;
  }
}
