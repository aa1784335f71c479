import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { addBetweenness } from "../../../agent/mesh-timers/betweenness.ts";
import { factorsOf } from "../../../agent/mesh-timers/formula.ts";
import { graphOf } from "../../../agent/mesh-timers/graph.ts";
import { olsr } from "../../../agent/topology/formats/olsr.ts";
import { address, networkGraph } from "../../lab/routing-daemons.ts";
import { OLSR_JSONINFO, OLSR_TXTINFO } from "../../lab/topologies.ts";

/** The first line says how the others were made. */
const GRAPHS = readFileSync(new URL("networkx.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => JSON.parse(line));

test.each(GRAPHS)("every node of $name agrees with networkx to five digits", (expected) => {
  const text = networkGraph(expected.links);
  const { links } = graphOf(text, address(expected.nodes[0]), []);
  const scores = new Float64Array(links.length);
  expect([...addBetweenness(links, scores)]).toHaveLength(expected.nodes.length);
  expected.nodes.forEach((node: number, index: number) => {
    const graph = graphOf(text, address(node), []);
    const [hello, tc] = factorsOf(graph, scores);
    // networkx counts each pair once.
    expect(scores[graph.self] / 2 / expected.betweenness[index]).toBeCloseTo(1, 4);
    expect((2 * hello) / expected.hello[index]).toBeCloseTo(1, 4);
    expect((5 * tc) / expected.tc[index]).toBeCloseTo(1, 4);
  });
});

test.each([
  ["jsoninfo", OLSR_JSONINFO, 1024],
  ["txtinfo", OLSR_TXTINFO, 1],
])("%s gives the unbroken links, and the router is known by its address", (_, text, unit) => {
  const { links, self } = graphOf(olsr(text) as string, undefined, ["127.0.0.1", "10.0.0.2"]);
  expect(links.map(({ size }) => size)).toEqual([1, 2, 1]);
  expect([...links[self].values()]).toEqual([2 * unit, 1.5 * unit]);
});

test("a node's other addresses are that node, and a prefix is no router", () => {
  const graph = JSON.parse(networkGraph([[0, 1, 3]]));
  graph.nodes[1].local_addresses = ["__proto__"];
  graph.links.push(
    { source: "__proto__", target: address(0), cost: 2 },
    { source: address(0), target: "::/0", cost: 0, properties: { type: "lan" } },
  );
  const { links } = graphOf(JSON.stringify(graph), undefined, []);
  expect(links).toEqual([new Map([[1, 2]]), new Map([[0, 2]])]);
});

test("more equal paths than a double can count give no timers", () => {
  const graph = graphOf(networkGraph([[0, 1, 1]]), undefined, []);
  expect(() => factorsOf(graph, Float64Array.of(2, Number.NaN))).toThrow("too many equal paths");
});
