/** Pop-Routing: central routers speak more often and others less, at the same total overhead. */
import { unusable } from "../topology/unusable.ts";
import type { Graph } from "./graph.ts";

/** What this router's starting hello and TC timers are multiplied by. Scores may have any scale. */
export function factorsOf({ links, self }: Graph, scores: Float64Array): number[] {
  const factor = (weights: number[]): number => {
    let roots = 0;
    let total = 0;
    weights.forEach((weight, node) => {
      roots += Math.sqrt(weight * (scores[node] as number));
      total += weight;
    });
    const result =
      (Math.sqrt((weights[self] as number) / (scores[self] as number)) * roots) / total;
    return result > 0 ? result : unusable("the graph has too many equal paths to count");
  };
  // A hello costs one message for each neighbour. Every router's TC floods the same mesh.
  return [factor(links.map(({ size }) => size)), factor(links.map(() => 1))];
}
