import { expect, test } from "vitest";
import {
  BASE,
  faults,
  HOUR,
  MINUTE,
  SECOND,
  type Simulation,
  section,
  startSimulation,
} from "../../lab/sim/simulation.ts";
import { WAN_LOCKOUT, WAN_RESTART } from "./changes.ts";

const OUTAGES = ["refuse", "black-hole"] as const;

/** Offers a change and waits until it has been written. */
async function begin(sim: Simulation, change: Parameters<Simulation["offer"]>[0]) {
  sim.offer(change);
  await sim.until("the change", () => sim.router.phase === "unconfirmed");
}

/** Seconds from now until the change under way has been kept or undone. */
async function secondsToDecision(sim: Simulation) {
  const start = sim.now;
  await sim.until("the decision", () => sim.router.phase === "idle");
  return (sim.now - start) / SECOND;
}

const tries = (sim: Simulation) => sim.controller.requestsFor("download-config").length - 1;

test.each(OUTAGES)("an uplink that returns 90 s after the reload confirms (%s)", async (outage) => {
  const sim = await startSimulation();
  sim.router.link.outage = outage;
  sim.router.netifd.returnDelay = 90 * SECOND;
  await begin(sim, WAN_RESTART);
  const seconds = await secondsToDecision(sim);
  expect(seconds).toBeGreaterThan(90);
  expect(seconds).toBeLessThan(100);
  expect((await sim.nextReport()).status).toBe("applied");
  expect(sim.router.uci("network.wan.metric")).toBe("5");
});

test.each(OUTAGES)("an old uplink that lives 2 s on does not confirm (%s)", async (outage) => {
  const sim = await startSimulation();
  const before = sim.router.disk.contents();
  sim.router.link.outage = outage;
  sim.router.netifd.dropDelay = 2 * SECOND;
  await begin(sim, WAN_LOCKOUT);
  expect(await secondsToDecision(sim)).toBeCloseTo(120, 0);
  expect((await sim.nextReport()).reason).toMatch(/^wan went from .*will not try this one again/);
  expect(sim.router.disk.contents()).toEqual(before);
});

test("a wan6 that is pending for ever does not delay a good change", async () => {
  const sim = await startSimulation();
  const dump = sim.router.bus.connect(sim.router.uptime).call("network.interface", "dump");
  expect((await sim.clock.run(dump)).interface).toContainEqual(
    expect.objectContaining({ interface: "wan6", pending: true }),
  );
  await begin(sim, WAN_RESTART);
  expect(await secondsToDecision(sim)).toBeCloseTo(5, 0);
  expect((await sim.nextReport()).status).toBe("applied");
});

test("contact that holds at the deadline confirms, though a new interface stays pending", async () => {
  const sim = await startSimulation();
  const spare = section("interface", "spare", { device: "eth0", proto: "dhcp" });
  await begin(sim, { ...BASE, "etc/config/network": spare });
  expect(await secondsToDecision(sim)).toBeCloseTo(120, 0);
  expect((await sim.nextReport()).status).toBe("applied");
});

test("a slow link confirms", async () => {
  const sim = await startSimulation();
  sim.router.link.latency = 8 * SECOND;
  expect((await sim.push(WAN_RESTART)).status).toBe("applied");
});

test("a good change is confirmed across a restart of netifd", async () => {
  const sim = await startSimulation();
  await begin(sim, WAN_RESTART);
  sim.router.netifd.stop();
  await sim.pass(20 * SECOND);
  expect(sim.router.phase).toBe("unconfirmed");
  sim.router.netifd.start();
  expect((await sim.nextReport(10 * SECOND)).status).toBe("applied");
});

test("DNS that breaks is noticed, though the daemon has the address cached", async () => {
  const sim = await startSimulation();
  await begin(sim, WAN_RESTART);
  sim.router.link.fault = "dns";
  await secondsToDecision(sim);
  sim.router.link.fault = undefined;
  expect((await sim.nextReport()).reason).toMatch(/^DNS failed/);
});

test.each([
  ["a portal's 200", faults.portal()],
  ["a proxy's 502", faults.errorPage(502)],
])("%s does not confirm, and the change is tried again later", async (_name, fault) => {
  const sim = await startSimulation();
  await begin(sim, WAN_RESTART);
  const lift = sim.controller.intercept("*", fault);
  await sim.pass(4 * MINUTE);
  expect(sim.router.uci("network.wan.metric")).toBeUndefined();
  lift();
  expect((await sim.nextReport()).reason).toContain("will be tried again");
  expect((await sim.nextReport()).status).toBe("applied");
});

test("a change that was to blame is left alone, across a reboot, until it is forced", async () => {
  const sim = await startSimulation();
  await sim.push(WAN_LOCKOUT);
  sim.router.cutPower();
  sim.router.boot();
  await sim.pass(2 * HOUR);
  expect([tries(sim), sim.controller.reports.length]).toEqual([1, 2]);
  expect((await sim.router.belay("sync", "--force")).code).toBe(1);
  expect(tries(sim)).toBe(2);
});

test("a lockout is blamed even where the old uplink takes 90 s to return", async () => {
  const sim = await startSimulation();
  sim.router.netifd.returnDelay = 90 * SECOND;
  expect((await sim.push(WAN_LOCKOUT)).reason).toContain("will not try this one again");
});

test("an inconclusive change is tried again after retry_after, three times at most", async () => {
  const sim = await startSimulation();
  const busy = faults.errorPage(503);
  sim.controller.intercept("checksum", (call, proceed) =>
    sim.router.phase === "unconfirmed" ? busy(call, proceed) : proceed(),
  );
  sim.offer(WAN_RESTART);
  await sim.pass(3 * HOUR);
  const times = sim.controller.requestsFor("download-config").map(({ at }) => at);
  const gaps = times.slice(2).map((at, index) => Math.floor((at - times[index + 1]) / MINUTE));
  expect(gaps).toEqual([12, 12, 12]);
  expect(sim.controller.reports.at(-1)?.reason).toContain("After 4 tries");
});

test.each([
  "/etc/openwisp/pre-reload-hook",
  "/etc/openwisp/post-reload-hook",
  "/etc/init.d/network",
])("a hung %s does not put off the restore", async (program) => {
  const sim = await startSimulation();
  const { router } = sim;
  router.programs.define(program, { takes: Infinity, effect: () => expect.unreachable() });
  await begin(sim, WAN_LOCKOUT);
  router.link.fault = "refuse";
  const start = sim.now;
  await sim.until("the restore", () => router.uci("network.wan.proto") === "dhcp");
  expect((sim.now - start) / SECOND).toBeCloseTo(120, 0);
});

test.each([
  [{ code: 0 }, undefined],
  [{ takes: 100 * SECOND }, undefined],
  [{ code: 3 }, "test_script /usr/bin/check failed with exit code 3"],
  [{ takes: Infinity }, "test_script /usr/bin/check did not finish in time and was ended"],
])("test_script decides in place of the probe: %o", async (behaviour, cause) => {
  const sim = await startSimulation();
  const { disk, programs } = sim.router;
  const option = "\toption test_script '/usr/bin/check now'\n";
  disk.put(
    "/etc/config/openwisp",
    disk.read("/etc/config/openwisp")?.replace(/\n*$/, "\n") + option,
  );
  programs.define("/usr/bin/check", behaviour);
  expect((await sim.push(WAN_RESTART)).reason?.split(". ")[0]).toBe(cause);
  expect(programs.runs.filter(({ line }) => line === "/usr/bin/check now")).toHaveLength(1);
});
