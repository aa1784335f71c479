/** From a topology's checked text to the undirected graph of its routers. */
import { type Fields, parseJson } from "../topology/formats/format.ts";
import { unusable } from "../topology/unusable.ts";
import type { Links } from "./betweenness.ts";

/** Work grows with the square of this. The size of a reading bounds the links. */
const MOST_NODES = 2000;
/** Above every protocol's largest metric, and far from where sums overflow. */
const INFINITE = 2 ** 32;

export interface Graph {
  readonly links: Links;
  /** This router's place in `links`. */
  readonly self: number;
}

type Row = readonly [source: unknown, target: unknown, cost: unknown];

/**
 * Takes what `readTopology` gives for NetJSON, jsoninfo or txtinfo. Two routers are joined by the
 * cheapest link listed in either direction, and a node without links is left out.
 * This router is `node`, or else the graph's `router_id`, or else one of `addresses`.
 */
export function graphOf(text: string, node: string | undefined, addresses: string[]): Graph {
  const json = parseJson(text);
  const names = json.type === "NetworkGraph" ? namesOf(json.nodes as Fields[]) : undefined;
  const nameOf = (name: unknown): unknown => (names ? names.get(name) : name);
  const places = new Map<unknown, number>();
  const links: Map<number, number>[] = [];
  const placeOf = (name: unknown): number => {
    if (!places.has(name)) places.set(name, links.push(new Map()) - 1);
    if (links.length > MOST_NODES) unusable(`the graph has over ${MOST_NODES} nodes`);
    return places.get(name) as number;
  };

  for (const [source, target, written] of names ? netjsonRows(json) : olsrRows(json, text)) {
    const cost = checkedCost(Number(written));
    const [from, to] = [nameOf(source), nameOf(target)];
    if (!from || !to) unusable("a link ends at a node that is not listed");
    if (from === to) continue;
    const [a, b] = [placeOf(from), placeOf(to)];
    const cheapest = Math.min(cost, links[a]?.get(b) ?? cost);
    links[a]?.set(b, cheapest);
    links[b]?.set(a, cheapest);
  }

  const named = node || json.router_id;
  const own = (named ? [named] : addresses).map(nameOf).find((name) => places.has(name));
  const self = places.get(own) ?? unusable("this router has no link in the graph");
  return { links, self };
}

function checkedCost(cost: number): number {
  return cost > 0 && cost < INFINITE
    ? cost
    : unusable("a link's cost is zero, negative or infinite");
}

/** A link may end at any address of a node. */
function namesOf(nodes: Fields[]): Map<unknown, unknown> {
  const names = new Map<unknown, unknown>();
  for (const { id, local_addresses } of nodes) {
    if (Array.isArray(local_addresses)) for (const alias of local_addresses) names.set(alias, id);
  }
  for (const { id } of nodes) names.set(id, id);
  return names;
}

/** OONF also links each router to the prefixes it announces, which send no messages. */
function netjsonRows({ links }: Fields): Row[] {
  return (links as Fields[])
    .filter(({ properties }) => !/^(?:lan|attached)$/.test(`${(properties as Fields)?.type}`))
    .map(({ source, target, cost }) => [source, target, cost]);
}

/** Units do not matter to betweenness. Links that olsrd calls broken are left out. */
function olsrRows({ topology }: Fields, text: string): Row[] {
  return (
    (topology as Fields[] | undefined)?.map(
      (link): Row => [link.lastHopIP, link.destinationIP, link.tcEdgeCost],
    ) ??
    [...text.matchAll(/^(\S+)\t(\S+)\t\S+\t\S+\t([\d.]+)/gm)].map(
      ([, target, source, cost]): Row => [source, target, cost],
    )
  );
}
