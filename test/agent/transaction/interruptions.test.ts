import { expect, test } from "vitest";
import { KEEP_ALL, KEEP_NAMES, LOSE_ALL } from "../../lab/sim/fate.ts";
import type { SimRouter } from "../../lab/sim/router.ts";
import { MINUTE, SECOND, startSimulation } from "../../lab/sim/simulation.ts";
import { BROAD, WAN_LOCKOUT } from "./changes.ts";

/** Ends the daemon with `network` already new and `system` still old. */
async function stopBetweenWrites(stop: (router: SimRouter) => void) {
  const sim = await startSimulation();
  const { router } = sim;
  const before = router.disk.contents();
  const unhook = router.hooks.add(({ to }) => {
    if (to !== "/etc/config/system") return;
    expect(router.uci("network.wan.metric")).toBe("5");
    stop(router);
  });
  sim.offer(BROAD);
  await sim.until("the stop", () => !router.daemon.running);
  unhook();
  return { sim, router, before };
}

test("after a kill between two writes, the next start undoes, reloads and reports", async () => {
  const { sim, router, before } = await stopBetweenWrites((router) => router.daemon.kill());
  const reloads = router.reloads().length;
  expect((await router.status()).problems.map(({ code }) => code)).toEqual(["unrecovered"]);
  router.startDaemon();
  expect((await sim.nextReport()).reason).toMatch(/^belay was stopped/);
  expect(router.disk.contents()).toEqual(before);
  expect(router.reloads().slice(reloads)).toEqual(["network", "system"]);
  expect((await sim.nextReport(12 * MINUTE)).status).toBe("applied");
});

test.each(Object.entries({ LOSE_ALL, KEEP_NAMES, KEEP_ALL }))(
  "after a power cut between two writes, the boot undoes it with no reload (%s)",
  async (_name, fate) => {
    const { sim, router, before } = await stopBetweenWrites((router) => router.cutPower(fate));
    const reloads = router.reloads();
    await sim.clock.run(router.boot().result);
    expect(router.disk.contents()).toEqual(before);
    expect((await sim.nextReport()).reason).toMatch(/^The router lost power/);
    expect(router.reloads()).toEqual(reloads);
  },
);

test("SIGTERM during a lockout restores and reloads at once", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  const before = router.disk.contents();
  sim.offer(WAN_LOCKOUT);
  await sim.pass(30 * SECOND);
  expect(router.netifd.hasUplink).toBe(false);
  router.signal("SIGTERM");
  await sim.pass(2 * SECOND);
  expect([router.daemon.code, router.netifd.hasUplink]).toEqual([0, true]);
  expect(router.disk.contents()).toEqual(before);
});

test("a journal from other firmware is set aside, and the configuration applied afresh", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  sim.offer(BROAD);
  await sim.until("the change", () => router.phase === "unconfirmed");
  router.cutPower();
  router.disk.put("/etc/openwrt_release", "DISTRIB_RELEASE='25.12.0'\n");
  router.boot();
  expect((await sim.nextReport()).reason).toContain("[other-firmware]");
  expect((await sim.nextReport()).status).toBe("applied");
  expect(router.disk.list("/etc/belay/set-aside")).toContain("journal");
});
