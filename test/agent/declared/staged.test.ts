import { expect, test } from "vitest";
import { isoTime } from "../../../agent/text/time.ts";
import { HOUR, MINUTE, SECOND, section, startSimulation } from "../../lab/sim/simulation.ts";
import { extra, standalone, withDocument } from "./rig.ts";

const DOCUMENT = extra({ size: "2" });

/** A change that is staged for two minutes from now. */
async function staged() {
  const { sim, router } = await standalone();
  const at = isoTime(router.wall() + 2 * MINUTE);
  const { stdout } = await withDocument(router, "apply", DOCUMENT, "--at", at, "--no-confirm");
  expect(stdout).toContain(`staged for ${at}`);
  return { sim, router, at, isIn: () => router.uci("extra.main.size") === "2" };
}

test("it is shown, kept private, and planned afresh at its very moment, after a power cut too", async () => {
  const { sim, router, at, isIn } = await staged();
  router.cutPower();
  router.boot();
  await sim.pass(10 * SECOND);
  expect((await router.status()).staged).toEqual({ at });
  expect(router.disk.stat("/etc/belay/scheduled").mode).toBe(0o600);
  router.disk.put("/etc/config/extra", section("thing", "main", { hue: "red" }));
  await sim.until("the change", isIn);
  expect(router.wall() - Date.parse(at)).toBeGreaterThanOrEqual(0);
  expect(router.wall() - Date.parse(at)).toBeLessThan(100);
  await sim.pass(MINUTE);
  expect([router.uci("extra.main.hue"), (await router.status()).staged]).toEqual(["red", null]);
  expect(router.processes.size).toBe(1);
});

test("rollback cancels it for good", async () => {
  const { sim, router, isIn } = await staged();
  expect((await router.belay("rollback")).stdout).toContain("cancelled");
  router.cutPower();
  router.boot();
  await sim.pass(5 * MINUTE);
  expect([isIn(), (await router.belay("rollback")).code]).toEqual([false, 1]);
});

test("a moment missed while the router was off is made up for, once the clock is set", async () => {
  const { sim, router, isIn } = await staged();
  router.cutPower();
  await sim.pass(HOUR);
  router.clockError = -router.wall();
  router.boot();
  await sim.pass(5 * MINUTE);
  expect(isIn()).toBe(false);
  router.clockError = 0;
  await sim.until("the change", isIn, 2 * SECOND);
});

test("the daemon replaces a waiter that was killed", async () => {
  const { sim, router, isIn } = await staged();
  for (const process of router.processes.values()) if (process !== router.daemon) process.kill();
  await sim.until("the change", isIn, 10 * MINUTE);
  expect(router.log()).toContain("making the change staged for");
});

test("it waits for another change to be decided", async () => {
  const { sim, router, isIn } = await staged();
  await withDocument(router, "apply", extra({ size: "1" }), "--timeout", "300");
  await sim.pass(3 * MINUTE);
  expect(isIn()).toBe(false);
  await router.belay("confirm");
  await sim.until("the change", isIn, 3 * SECOND);
});

test("history names what refused it at its moment", async () => {
  const { sim, router } = await staged();
  router.disk.put("/etc/config/extra", "config 'unclosed\n");
  await sim.pass(3 * MINUTE);
  expect((await router.belay("history")).stdout).toMatch(/local +refused .*extra .*damaged/);
});

test("`belay.at` stages too, and the controller's answer confirms the change", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  const document = extra({ size: "2" }, { at: isoTime(router.wall() + MINUTE) });
  await withDocument(router, "apply", document);
  expect(router.uci("extra.main.size")).toBeUndefined();
  await sim.pass(5 * MINUTE);
  expect((await withDocument(router, "apply", document)).stdout).toMatch(/already/);
});

test.each(["tomorrow", "2027-01-01T00:00Z"])("--at %s is wrong usage", async (at) => {
  const { router } = await standalone();
  expect((await withDocument(router, "apply", DOCUMENT, "--at", at)).code).toBe(2);
});
