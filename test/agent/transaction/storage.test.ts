import { expect, test } from "vitest";
import { HOUR, MINUTE, SECOND, startSimulation } from "../../lab/sim/simulation.ts";
import { BROAD, WAN_LOCKOUT } from "./changes.ts";

/** A router that is cut off by an unconfirmed change, and what it held before. */
async function lockedOut() {
  const sim = await startSimulation();
  const before = sim.router.disk.contents();
  sim.offer(WAN_LOCKOUT);
  await sim.until("the lockout", () => !sim.router.netifd.hasUplink);
  return { sim, router: sim.router, before };
}

test("a restore that fails once is tried again at once", async () => {
  const { sim, router, before } = await lockedOut();
  let failures = 0;
  router.hooks.add(({ to }) => (to === "/etc/config/network" && !failures++ ? "EIO" : undefined));
  expect((await sim.nextReport(125 * SECOND)).reason).toContain("[lockout]");
  expect(failures).toBe(2);
  expect([router.phase, router.disk.contents()]).toEqual(["idle", before]);
});

test("a restore that fails for a while keeps its snapshot, and ends when the flash works", async () => {
  const { sim, router, before } = await lockedOut();
  const mend = router.hooks.add(({ onFlash, changes }) => (onFlash && changes ? "EIO" : undefined));
  await sim.pass(HOUR);
  expect(router.phase).toBe("unconfirmed");
  expect((await router.status()).problems.map(({ code }) => code)).toContain("restore-failed");
  mend();
  await sim.until("the uplink", () => router.netifd.hasUplink, 6 * MINUTE);
  expect([router.phase, router.disk.contents()]).toEqual(["idle", before]);
  await sim.until("the report", () => sim.controller.device.status === "error", MINUTE);
  expect(sim.controller.reports.at(-1)?.reason).toMatch(/^wan went from .*\[lockout\]$/);
});

test("a restore that keeps failing does not reload the services over and over", async () => {
  const { sim, router } = await lockedOut();
  router.hooks.add(({ to }) => (to === "/etc/config/network" ? "EIO" : undefined));
  await sim.pass(10 * MINUTE);
  const [reloads, writes] = [router.reloads().length, router.disk.flashWrites];
  await sim.pass(HOUR);
  expect(router.reloads().length - reloads).toBeLessThan(60);
  expect(router.disk.flashWrites - writes).toBeLessThan(400);
});

test("a flash that fills up during the trial does not prevent the restore or the report", async () => {
  const { sim, router, before } = await lockedOut();
  router.disk.leaveFree(0);
  expect((await sim.nextReport(125 * SECOND)).reason).toContain("[lockout]");
  expect(router.disk.contents()).toEqual(before);
});

test.each([0, 4000])(
  "with %i bytes free, a change is refused once and applied later",
  async (free) => {
    const sim = await startSimulation();
    const { router, controller } = sim;
    const [before, reloads] = [router.disk.contents(), router.reloads()];
    router.disk.leaveFree(free);
    expect((await sim.push(BROAD)).reason).toMatch(/^The overlay is full/);
    const writes = router.disk.flashWrites;
    await sim.pass(2 * HOUR);
    expect([router.disk.contents(), router.reloads()]).toEqual([before, reloads]);
    expect([controller.reports.length, router.disk.flashWrites]).toEqual([2, writes]);
    router.disk.leaveFree(1 << 20);
    expect((await sim.nextReport(12 * MINUTE)).status).toBe("applied");
  },
);

test.each(["/etc/belay/snapshot.1", "/etc/config/.system.belay", "/etc/extra/.key.belay"])(
  "a flash that fills up at %s leaves the old files",
  async (path) => {
    const sim = await startSimulation();
    const { router } = sim;
    const [before, reloads] = [router.disk.contents(), router.reloads()];
    router.hooks.add((operation) => {
      if (operation.name === "write" && operation.path === path) router.disk.leaveFree(0);
    });
    expect((await sim.push(BROAD)).reason).toMatch(/^The overlay is full/);
    expect([router.phase, router.disk.contents(), router.reloads()]).toEqual([
      "idle",
      before,
      reloads,
    ]);
  },
);

test("an overlay in RAM is refused once, and the change is applied when it is on flash", async () => {
  const sim = await startSimulation();
  const { disk } = sim.router;
  const [before, mounts = ""] = [disk.contents(), disk.read("/proc/mounts")];
  disk.put("/proc/mounts", mounts.replace("overlayfs:/overlay", "overlayfs:/tmp/root"));
  expect((await sim.push(BROAD)).reason).toMatch(/^The overlay is in RAM/);
  await sim.pass(2 * HOUR);
  expect([disk.contents(), sim.controller.reports.length]).toEqual([before, 2]);
  disk.put("/proc/mounts", mounts);
  expect((await sim.nextReport(12 * MINUTE)).status).toBe("applied");
});

test("a fault while a confirmed change is announced does not make it a failure", async () => {
  const sim = await startSimulation();
  let faults = 0;
  sim.router.hooks.add(({ path }) => {
    if (path !== "/etc/hotplug.d/openwisp") return undefined;
    if (!sim.router.disk.read("/etc/belay/record")?.includes('"generation":2')) return undefined;
    return faults++ ? undefined : "EIO";
  });
  expect((await sim.push(BROAD)).status).toBe("applied");
  expect(sim.router.log()).toContain("could not announce config-applied");
});
