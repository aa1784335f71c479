import { expect, test } from "vitest";
import "../../../agent/mesh-timers/tuner.ts";
import { type Options, section } from "../../lab/router/settings.ts";
import { type Link, networkGraph, Olsrd, Oonf } from "../../lab/routing-daemons.ts";
import { MINUTE, SECOND, startSimulation } from "../../lab/sim/simulation.ts";

const star = (leaves: number): Link[] => Array.from({ length: leaves }, (_, n) => [0, n + 1, 1]);
/** With four leaves, the hub's betweenness is 10 and a leaf's 4. From H = 2 and T = 5: */
const STAR = star(4);
const HUB = { hello: 2.265, tc: 3.53 };
const LEAF = { hello: 1.791, tc: 5.581 };
const OLSR = { protocol: "olsr", topology_file: "/tmp/graph", interval: 60 };

async function start() {
  const simulation = await startSimulation({ openwisp: { interval: 3600 } });
  const { router } = simulation;
  const [olsrd, oonf] = [new Olsrd(), new Oonf()];
  router.ports.set(2008, olsrd).set(2009, oonf);
  router.disk.put("/tmp/graph", networkGraph(STAR));
  const configure = async (options?: Options) => {
    router.disk.put("/etc/config/belay", options ? section("mesh_timers", "timers", options) : "");
    router.signal("SIGHUP");
    await simulation.pass(11 * SECOND);
  };
  const problems = async () =>
    (await router.status()).problems.map((p) => `${p.code} ${p.message}`).join("\n");
  const rounds = () => simulation.pass(3 * MINUTE);
  return { router, olsrd, oonf, configure, problems, rounds };
}

test("timers are set once, never compound, and go back when the section does", async () => {
  const { router, olsrd, configure, rounds } = await start();
  await configure(OLSR);
  expect(olsrd.timers).toEqual(HUB);
  await rounds();
  router.signal("SIGKILL");
  await rounds();
  expect(olsrd.changes).toEqual(["/helloTimer=2.265", "/tcTimer=3.53"]);
  router.disk.put("/tmp/graph", networkGraph(STAR, 1));
  await rounds();
  expect(olsrd.timers).toEqual(LEAF);
  await configure();
  expect(olsrd.timers).toEqual({ hello: 2, tc: 5 });
});

test("a daemon that the section no longer names gets its timers back, or may be gone", async () => {
  const { router, olsrd, oonf, configure, problems } = await start();
  await configure(OLSR);
  await configure({ ...OLSR, protocol: "oonf" });
  expect(olsrd.timers).toEqual({ hello: 2, tc: 5 });
  expect(oonf.committed.get("olsrv2.tc_interval")).toEqual(["3.53"]);
  router.ports.delete(2009);
  await configure(OLSR);
  expect([olsrd.timers, await problems()]).toEqual([HUB, ""]);
});

test("a daemon that restarts gets its timers again, from those it now starts with", async () => {
  const { olsrd, configure, rounds } = await start();
  await configure(OLSR);
  olsrd.timers = { hello: 2, tc: 5 };
  await rounds();
  expect(olsrd.timers).toEqual(HUB);
  olsrd.timers = { hello: 4, tc: 10 };
  await rounds();
  expect(olsrd.timers).toEqual({ hello: 4.53, tc: 7.06 });
});

test("a timer that the daemon missed is reported, and neither compounds", async () => {
  const { router, olsrd, configure, problems, rounds } = await start();
  await configure(OLSR);
  olsrd.deaf = true;
  router.disk.put("/tmp/graph", networkGraph(STAR, 1));
  await rounds();
  expect(await problems()).toBe("timers-refused mesh timers: olsr did not take the timers");
  olsrd.deaf = false;
  await rounds();
  expect([olsrd.timers, await problems()]).toEqual([LEAF, ""]);
});

test("timers stay within what olsrd can keep and state", async () => {
  const { olsrd, configure } = await start();
  olsrd.timers = { hello: 0.1, tc: 64 };
  await configure({ ...OLSR, node: "10.0.0.1" });
  expect(olsrd.timers).toEqual({ hello: 0.1, tc: 66 });
});

test("a plugin that swaps reading and setting is never asked for a timer", async () => {
  const { olsrd, configure, problems, rounds } = await start();
  await configure(OLSR);
  Object.assign(olsrd, { swapped: true, timers: { hello: 2, tc: 5 } });
  await rounds();
  expect(olsrd.timers).toEqual({ hello: 2, tc: 5 });
  expect(await problems()).toContain("swaps reading and setting");
});

test("OONF gives the graph and takes the timers over telnet, within their validity", async () => {
  const { oonf, configure, rounds } = await start();
  oonf.graphs.set("ipv4_0", networkGraph(STAR));
  oonf.edited.set("olsrv2.tc_interval", ["10.0"]).set("interface.hello_validity", ["4.2"]);
  await configure({ protocol: "oonf", interval: 60 });
  await rounds();
  expect(oonf.committed.get("interface.hello_interval")).toEqual(["2.1"]);
  expect(oonf.committed.get("olsrv2.tc_interval")).toEqual(["7.06"]);
  expect(oonf.changes).toHaveLength(1);
});

test("a malformed graph leaves the timers alone, and says why once", async () => {
  const { router, olsrd, configure, problems, rounds } = await start();
  await configure(OLSR);
  olsrd.heard.length = 0;
  const costing = (cost: unknown) => networkGraph([...STAR, [1, 2, cost]], 1);
  const cases = [
    [costing(-1), "zero, negative or infinite"],
    [costing(undefined), "a number as cost"],
    [costing(0), "zero, negative or infinite"],
    [costing(7).replace(":7", ":1e999"), "a number as cost"],
    [costing(1e308), "zero, negative or infinite"],
    [costing(1).replace('"id":"10.0.0.4"', '"id":"x"'), "not listed"],
    [networkGraph(STAR, 9), "this router has no link"],
    [networkGraph(star(2000)), "over 2000 nodes"],
    [costing(1).slice(0, -9), "JSON is malformed"],
  ];
  for (const [graph, reason] of cases) {
    const told = () => router.log().split(reason).length;
    const before = told();
    router.disk.put("/tmp/graph", graph);
    await rounds();
    expect(await problems()).toContain(reason);
    expect(told() - before).toBe(1);
  }
  expect([olsrd.heard, olsrd.timers]).toEqual([[], HUB]);
});

test("a bad section is named, and an absent daemon too", async () => {
  const { olsrd, configure, problems } = await start();
  await configure({ ...OLSR, protocol: undefined, host: "localhost" });
  expect(await problems()).toMatch(/option host .* an IP address.*\n.*option protocol is missing/);
  await configure({ ...OLSR, port: 9 });
  expect(await problems()).toContain("olsrd's poprouting plugin is silent");
  await configure({ protocol: "oonf", port: 9 });
  expect(await problems()).toContain("port 9 of 127.0.0.1 gave no whole answer");
  expect(olsrd.heard).toEqual([]);
});
