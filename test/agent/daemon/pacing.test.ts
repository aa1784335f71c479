import { expect, test } from "vitest";
import {
  faults,
  HOUR,
  hostname,
  MINUTE,
  SECOND,
  Simulation,
  startSimulation,
} from "../../lab/sim/simulation.ts";

/** Lets time pass, and gives the seconds from each poll to the next, less the poll itself. */
async function pausesDuring(sim: Simulation, milliseconds: number) {
  const seen = sim.controller.requestsFor("checksum").length;
  await sim.pass(milliseconds);
  const polls = sim.controller.requestsFor("checksum").slice(seen);
  const { latency } = sim.router.link;
  return polls.slice(1).map(({ at }, index) => (at - polls[index].at - latency) / SECOND);
}

function expectSpread(pauses: number[], least: number, most: number) {
  expect(Math.min(...pauses)).toBeGreaterThanOrEqual(least);
  expect(Math.max(...pauses)).toBeLessThanOrEqual(most + 0.01);
  expect(Math.max(...pauses) - Math.min(...pauses)).toBeGreaterThan((most - least) / 2);
}

test("idle polls are jittered around the interval", async () => {
  expectSpread(await pausesDuring(await startSimulation(), 2 * HOUR), 108, 132);
});

test("routers that start together spread their first request over bootup_delay", async () => {
  const sim = new Simulation();
  for (let count = 0; count < 20; count++) sim.addRouter().boot();
  await sim.pass(MINUTE);
  const seconds = sim.controller.requestsFor("register").map(({ at }) => at / SECOND);
  expectSpread(seconds, 0, 10.1);
});

test("the pause after a failure doubles up to a cap, and is normal again afterwards", async () => {
  const sim = await startSimulation();
  const mend = sim.controller.intercept("*", faults.errorPage(500));
  const pauses = await pausesDuring(sim, 4 * HOUR);
  [15, 30, 60, 120, 240].forEach((most, index) => {
    expect(pauses[index]).toBeGreaterThanOrEqual(most / 2);
    expect(pauses[index]).toBeLessThanOrEqual(most + 0.01);
  });
  expectSpread(pauses.slice(5), 150, 300);
  expect(sim.router.log().match(/checksum request with HTTP 500/g)).toHaveLength(1);
  mend();
  expectSpread(await pausesDuring(sim, 2 * HOUR), 108, 132);
});

test.each([429, 503])(
  "Retry-After on a %i is obeyed, and jittered only upwards",
  async (status) => {
    const sim = await startSimulation();
    sim.controller.intercept("*", faults.busy(900, status));
    expectSpread(await pausesDuring(sim, 6 * HOUR), 900, 1125);
  },
);

test("Retry-After is obeyed when it answers the download or the report", async () => {
  for (const call of ["download-config", "report-status"] as const) {
    const sim = await startSimulation();
    sim.controller.intercept(call, faults.busy(900), 1);
    sim.offer(hostname("two"));
    expect((await pausesDuring(sim, 20 * MINUTE)).find((pause) => pause > 1)).toBeGreaterThan(900);
    expect(sim.controller.device.status).toBe("applied");
  }
});

test("a deleted device goes dormant, never registers again, and resumes unaided", async () => {
  const sim = await startSimulation();
  const { router, controller } = sim;
  const device = controller.delete();
  await sim.until("dormancy", () => router.log().includes("dormant"), 10 * MINUTE);
  const writes = router.disk.flashWrites;
  expectSpread(await pausesDuring(sim, 6 * HOUR), 540, 660);
  expect((await router.status()).problems.map(({ code }) => code)).toContain("device-unknown");
  expect(router.disk.flashWrites).toBe(writes);

  controller.devices.push(device);
  controller.serve(hostname("back"));
  expect((await sim.nextReport(12 * MINUTE)).status).toBe("applied");
  expectSpread(await pausesDuring(sim, 2 * HOUR), 108, 132);
  expect(controller.requestsFor("register")).toHaveLength(1);
  expect((await router.status()).problems).toEqual([]);
});

test("an outage does not count towards dormancy", async () => {
  const sim = await startSimulation();
  const mend = sim.controller.intercept("*", faults.errorPage(502));
  await sim.pass(HOUR);
  mend();
  const seen = sim.controller.requestsFor("checksum").length;
  sim.controller.delete();
  await sim.until("dormancy", () => sim.router.log().includes("dormant"));
  expect(sim.controller.requestsFor("checksum").length - seen).toBe(5);
});

test("a deactivated device gets its own settings back, and the configuration on activation", async () => {
  const sim = await startSimulation();
  const { router, controller } = sim;
  controller.deactivate();
  await sim.pass(HOUR);
  expect(controller.device.status).toBe("deactivated");
  expect(router.uci("system.system.hostname")).not.toBe("lab-router");
  controller.reactivate();
  expect((await sim.nextReport(12 * MINUTE)).status).toBe("applied");
  expect(router.uci("system.system.hostname")).toBe("lab-router");
});
