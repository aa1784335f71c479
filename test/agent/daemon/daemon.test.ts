import { expect, test } from "vitest";
import { LOSE_ALL } from "../../lab/sim/fate.ts";
import type { SimRouter } from "../../lab/sim/router.ts";
import {
  faults,
  HOUR,
  hostname,
  MINUTE,
  SECOND,
  Simulation,
  startSimulation,
} from "../../lab/sim/simulation.ts";
import { WAN_LOCKOUT } from "../transaction/changes.ts";

const SETTINGS = "/etc/config/openwisp";
const YEAR = 365 * 24 * HOUR;

const codes = async (router: SimRouter) => (await router.status()).problems.map(({ code }) => code);
const activity = ({ disk, programs, procd }: SimRouter) => ({
  writes: disk.flashWrites,
  programs: programs.runs.length,
  events: procd.events.length,
});

test("idle hours, and a reboot with nothing new, write nothing and start nothing", async () => {
  const sim = await startSimulation();
  const { router, controller } = sim;
  router.disk.syncAll();
  const before = activity(router);
  await sim.pass(2 * HOUR);
  router.cutPower();
  router.boot();
  await sim.pass(HOUR);
  expect(activity(router)).toEqual(before);
  expect(controller.reports).toHaveLength(1);
  expect(controller.requestsFor("checksum").at(-1)?.at).toBeGreaterThan(sim.now - 3 * MINUTE);
});

test.each([
  ["request", faults.lostRequest()],
  ["reply", faults.lostReply()],
  ["request, in silence,", faults.hang()],
])(
  "a report whose %s is lost is sent again, and nothing is applied again",
  async (_name, fault) => {
    const sim = await startSimulation();
    const { router, controller } = sim;
    const reloads = router.reloads().length;
    controller.intercept("report-status", fault, 3);
    sim.offer(hostname("two"));
    await sim.pass(HOUR);
    expect(controller.requestsFor("report-status")).toHaveLength(1 + 4);
    expect(controller.requestsFor("download-config")).toHaveLength(1 + 1);
    expect([controller.device.status, router.reloads().slice(reloads)]).toEqual([
      "applied",
      ["system"],
    ]);
  },
);

test.each([
  ["applied", hostname("two")],
  ["error", WAN_LOCKOUT],
])("an undelivered `%s` outlasts a power cut", async (status, change) => {
  const sim = await startSimulation();
  const mend = sim.controller.intercept("report-status", faults.lostRequest());
  sim.offer(change);
  await sim.pass(5 * MINUTE);
  sim.router.cutPower(LOSE_ALL);
  mend();
  sim.router.boot();
  expect((await sim.nextReport(MINUTE)).status).toBe(status);
  expect(sim.controller.requestsFor("download-config")).toHaveLength(2);
});

test("a clock that says 2023 is named as the cause, and setting it ends the wait", async () => {
  const sim = new Simulation();
  const router = sim.addRouter();
  router.clockError = Date.UTC(2023, 5, 1) - router.wall();
  router.boot();
  await sim.pass(HOUR);
  expect((await router.status()).problems).toMatchObject([
    { code: "clock-wrong", message: expect.stringContaining("the clock says 2023-06-01") },
  ]);
  expect(sim.controller.requests).toEqual([]);
  router.clockError = 0;
  await sim.until("registration", () => sim.controller.devices.length, 2 * SECOND);
  expect((await sim.nextReport()).status).toBe("applied");
});

test("a clock that is set while a request is failing on it ends the wait too", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  router.clockError = -4 * YEAR;
  await sim.pass(HOUR);
  router.link.latency = 2 * SECOND;
  router.signal("SIGUSR1");
  await sim.pass(SECOND);
  router.clockError = 0;
  await sim.pass(10 * SECOND);
  expect(await codes(router)).not.toContain("clock-wrong");
  expect(sim.controller.requestsFor("checksum").at(-1)?.at).toBeGreaterThan(sim.now - MINUTE);
});

test.each([YEAR, -HOUR])("a clock step of %i ms does not move a rollback", async (step) => {
  const sim = await startSimulation();
  const start = sim.now;
  sim.offer(WAN_LOCKOUT);
  await sim.pass(MINUTE);
  sim.router.clockError = step;
  await sim.until("the restore", () => sim.router.phase === "idle");
  expect((sim.now - start) / SECOND).toBeCloseTo(120, 0);
});

test.each([
  ["dns", "dns-failed"],
  ["refuse", "unreachable"],
  ["black-hole", "unreachable"],
  ["tls", "tls-failed"],
  ["certificate", "tls-failed"],
] as const)("a link fault of %s shows as %s until it passes", async (fault, code) => {
  const sim = await startSimulation();
  sim.router.link.fault = fault;
  await sim.pass(HOUR);
  expect(await codes(sim.router)).toEqual([code]);
  sim.router.link.fault = undefined;
  // The health sender's back-off is the longer one.
  await sim.pass(16 * MINUTE);
  expect(await codes(sim.router)).toEqual([]);
});

test("with its settings file damaged, the daemon polls on and status names the line", async () => {
  const sim = await startSimulation();
  const { router, controller } = sim;
  const sound = router.disk.read(SETTINGS) ?? "";
  router.disk.put(SETTINGS, `${sound}\toption tags 'it's'\n`);
  router.signal("SIGHUP");
  await sim.pass(HOUR);
  expect(controller.requestsFor("checksum").at(-1)?.at).toBeGreaterThan(sim.now - 3 * MINUTE);
  const line = `${SETTINGS}, line ${sound.split("\n").length}`;
  expect((await router.status()).problems).toMatchObject([
    { message: expect.stringContaining(line) },
  ]);
  expect(router.log().split(line)).toHaveLength(2);
  expect((await sim.push(hostname("two"))).status).toBe("applied");

  router.disk.put(SETTINGS, sound);
  await sim.pass(3 * MINUTE);
  expect(await codes(router)).toEqual([]);
  expect(controller.requestsFor("register")).toHaveLength(1);
});

test("SIGUSR1 during a change is remembered", async () => {
  const sim = await startSimulation();
  sim.offer(WAN_LOCKOUT);
  await sim.pass(MINUTE);
  sim.offer(hostname("two"));
  await sim.until("the next change", () => sim.controller.device.status === "applied", 65 * SECOND);
  expect(sim.router.uci("system.system.hostname")).toBe("two");
});
