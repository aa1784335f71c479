import fc from "fast-check";
import { expect, test } from "vitest";
import { applyDelta, makeDelta } from "../../../agent/history/delta.ts";
import { readGenerations } from "../../../agent/history/generations.ts";
import { hostname, LOCKOUT, section } from "../../lab/lab.ts";
import { SECOND, startSimulation } from "../../lab/sim/simulation.ts";

function rules(changed: number) {
  const sections = Array.from({ length: 200 }, (_, index) =>
    section("rule", `r${index}`, { src: "wan", dest_port: index === changed ? 1 : 1000 + index }),
  );
  return { "etc/config/firewall": sections.join("") };
}

test("a delta gives its text back, whatever the two texts are", () => {
  const text = fc
    .array(fc.constantFrom("\nconfig ", "a", "b\n", "\n", "\udcff"), { maxLength: 30 })
    .map((parts) => parts.join(""));
  fc.assert(
    fc.property(text, text, (base, wanted) => {
      expect(applyDelta(base, JSON.parse(JSON.stringify(makeDelta(base, wanted))))).toBe(wanted);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("five generations are kept byte for byte, in little more than one copy", async () => {
  const sim = await startSimulation();
  const { disk } = sim.router;
  const texts = new Map<number, string | undefined>();
  for (let generation = 2; generation <= 8; generation++) {
    await sim.push(rules(generation));
    texts.set(generation, disk.read("/etc/config/firewall"));
  }
  const kept = readGenerations(disk);
  expect([...kept.keys()]).toEqual([4, 5, 6, 7, 8]);
  for (const [number, tree] of kept)
    expect(tree.get("/etc/config/firewall")?.content).toBe(texts.get(number));
  const [newest = "", ...older] = (disk.read("/etc/belay/generations") ?? "").split("\n");
  expect(older.join("").length).toBeLessThan(newest.length / 4);
});

test("history lists each outcome with its source, and failures push no generation out", async () => {
  const sim = await startSimulation({ belay: { history: 2 } });
  await sim.push(hostname("second"));
  for (const broken of ["'", "''\\'", "x '"]) await sim.push({ "etc/config/system": broken });
  await sim.push(LOCKOUT);
  const { current, changes } = JSON.parse((await sim.router.belay("history", "--json")).stdout);
  expect(current).toBe(2);
  expect(changes).toMatchObject([
    {
      generation: null,
      outcome: "rolled-back",
      source: "controller",
      problem: { code: "lockout" },
    },
    { generation: null, outcome: "refused", problem: { code: "bad-uci" } },
    { generation: 2, outcome: "applied", packages: ["system"], restorable: true },
    { generation: 1, outcome: "applied" },
  ]);
});

test("history 0 keeps nothing", async () => {
  const { router } = await startSimulation({ belay: { history: 0 } });
  expect(router.disk.list("/etc/belay")).toEqual(["attempt", "record"]);
});

test("no generation alters the identity, and what opkg added since is left alone", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  await sim.push({
    ...hostname("second"),
    "etc/config/openwisp": section("controller", "http", { interval: 60 }),
  });
  const moved = (router.disk.read("/etc/config/openwisp") ?? "").replace(sim.url, `${sim.url}/`);
  router.disk.put("/etc/config/openwisp", moved);
  router.disk.put("/etc/config/sqm", section("queue", "q", { enabled: 0 }));
  router.disk.put("/tmp/.uci/sqm", "sqm.q.enabled='1'\n");
  await router.belay("guard");
  await router.belay("confirm");

  expect(await router.belay("rollback", "1")).toMatchObject({ code: 0 });
  expect(router.uci("openwisp.http.interval")).toBeUndefined();
  expect(router.uci("openwisp.http.url")).toBe(`${sim.url}/`);
  expect(router.uci("sqm.q.enabled")).toBe("1");
});

test("a generation that cuts the router off is undone in turn", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  sim.offer(LOCKOUT);
  await sim.pass(10 * SECOND);
  expect(await router.belay("confirm")).toMatchObject({ code: 0 });
  expect(await router.belay("rollback", "1")).toMatchObject({ code: 0 });
  const good = router.disk.read("/etc/config/network");

  expect(await router.belay("rollback", "2")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("wan"),
  });
  expect(router.disk.read("/etc/config/network")).toBe(good);
});
