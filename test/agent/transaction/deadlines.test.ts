// Nothing that hangs, and no step of the wall clock, moves a rollback by more than two seconds.
import { describe, expect, test } from "vitest";
import type { SimRouter } from "../../lab/sim/router.ts";
import {
  HOUR,
  MINUTE,
  type RouterOptions,
  SECOND,
  type Simulation,
  section,
  startSimulation,
} from "../../lab/sim/simulation.ts";
import { WAN_LOCKOUT, WAN_RESTART } from "./changes.ts";

const YEAR = 365 * 24 * HOUR;
const TOLERANCE = 2 * SECOND;
/** A second for a hung hook, and one for procd's trigger or a silent ubusd. */
const LONGEST_RELOAD = 2.1 * SECOND;

/** Has a service with no procd trigger, so that belay runs its init script. */
const PLAIN = { "etc/config/plain": section("plain", "main", { on: 1 }) };

/** Each hangs in the apply and again in the rollback. */
const script = (path: string) => (router: SimRouter) =>
  router.programs.define(path, { takes: Infinity });
const HANGS = {
  "pre-reload hook": script("/etc/openwisp/pre-reload-hook"),
  "post-reload hook": script("/etc/openwisp/post-reload-hook"),
  "init script": script("/etc/init.d/plain"),
  "hotplug script": (router: SimRouter) => {
    router.disk.put("/etc/hotplug.d/openwisp/10-hang", "");
    router.programs.define("/sbin/hotplug-call", ({ env }) =>
      env?.ACTION === "end-of-cycle" ? {} : { takes: Infinity },
    );
  },
  ubusd: ({ bus }: SimRouter) => {
    for (const name of ["service", "system", "network.interface", "network.wireless"])
      bus.hung.add(name);
  },
};

const secondsOf = (confirm_timeout: number): RouterOptions => ({ belay: { confirm_timeout } });

async function write(sim: Simulation, change: Parameters<Simulation["offer"]>[0]) {
  sim.offer(change);
  await sim.until("the change", () => sim.router.phase === "unconfirmed");
  return sim.now;
}

/** Waits for the old files and then for the network's reload, and gives the time of each. */
async function rollback(sim: Simulation) {
  const { router } = sim;
  await sim.until("the restore", () => router.uci("network.wan.proto") === "dhcp");
  const restored = sim.now;
  const reload = await sim.until("the reload", () =>
    router.programs.runs.find(({ at, line }) => at >= restored && line.includes("/network ")),
  );
  return { restored, reloaded: reload.at };
}

function expectAbout(time: number, expected: number) {
  expect(Math.abs(time - expected), `${time} ms, not ${expected}`).toBeLessThanOrEqual(TOLERANCE);
}

function expectAllEnded({ programs }: SimRouter, within: number) {
  const overdue = programs.runs.filter(({ at, ended }) => (ended?.at ?? Infinity) - at > within);
  expect(overdue.map(({ line }) => line)).toEqual([]);
}

describe.each([120, 30])("with confirm_timeout %i", (timeout) => {
  test.each([...Object.keys(HANGS).map((name) => [[name]]), [Object.keys(HANGS)]])(
    "a lockout is undone on time, and blamed, despite a hung %j",
    async (names) => {
      const sim = await startSimulation(secondsOf(timeout));
      const { router } = sim;
      for (const name of names) HANGS[name](router);
      const before = router.disk.contents();
      const written = await write(sim, { ...WAN_LOCKOUT, ...PLAIN });
      const { restored, reloaded } = await rollback(sim);
      expectAbout(restored - written, timeout * SECOND);
      expect(reloaded - restored).toBeLessThan(LONGEST_RELOAD);
      expect((await sim.nextReport(3 * MINUTE)).reason).toContain("will not try this one again");
      expect(router.disk.contents()).toEqual(before);
      expectAllEnded(router, MINUTE);
    },
  );

  test.each(Object.keys(HANGS))("a good change is kept despite a hung %s", async (name) => {
    const sim = await startSimulation(secondsOf(timeout));
    HANGS[name](sim.router);
    const written = await write(sim, { ...WAN_RESTART, ...PLAIN });
    await sim.until("the decision", () => sim.router.phase === "idle");
    expect(sim.now - written).toBeLessThanOrEqual(timeout * SECOND + TOLERANCE);
    expect((await sim.nextReport(2 * MINUTE)).status).toBe("applied");
    expectAllEnded(sim.router, MINUTE);
  });

  test.each([[[]], [["pre-reload hook"]], [["post-reload hook"]]])(
    "a hung test_script is ended at the deadline, also after a hung %j",
    async (names) => {
      const sim = await startSimulation(secondsOf(timeout));
      const { router } = sim;
      await sim.push({
        "etc/config/openwisp": section("controller", "http", { test_script: "/check" }),
      });
      for (const hang of [script("/check"), ...names.map((name) => HANGS[name])]) hang(router);
      const written = await write(sim, WAN_LOCKOUT);
      const { restored } = await rollback(sim);
      expectAbout(restored - written, timeout * SECOND);
      const check = router.programs.runs.find(({ line }) => line === "/check");
      expect(check?.ended).toEqual({ at: restored, killed: true });
    },
  );
});

test.each(Object.keys(HANGS))(
  "SIGTERM restores at once, and soon exits, despite a hung %s",
  async (name) => {
    const sim = await startSimulation();
    const { router } = sim;
    HANGS[name](router);
    await write(sim, { ...WAN_LOCKOUT, ...PLAIN });
    await sim.pass(20 * SECOND);
    const signalled = sim.now;
    router.signal("SIGTERM");
    expect((await rollback(sim)).reloaded - signalled).toBeLessThan(LONGEST_RELOAD);
    await sim.until("the exit", () => !router.daemon.running, 12 * SECOND);
    expect([router.daemon.code, router.phase]).toEqual([0, "idle"]);
    await sim.pass(SECOND);
    expectAllEnded(router, 21 * SECOND);
  },
);

describe.each([
  ["refused", "refuse", 40],
  ["black-holed", "black-hole", 40],
  ["slower than the deadline", "refuse", 10 * MINUTE],
] as const)("with probes that are %s", (_name, outage, latency) => {
  test.each([5, 47, 120, 600])(
    "a deadline of %i s holds while the wall clock jumps",
    async (timeout) => {
      const sim = await startSimulation(secondsOf(timeout));
      const { router } = sim;
      const written = await write(sim, WAN_LOCKOUT);
      Object.assign(router.link, { outage, latency });
      [YEAR, -HOUR, -50 * YEAR, 30 * SECOND].forEach((error, index) => {
        sim.clock.after((timeout * SECOND * (index + 1)) / 5, () => {
          router.clockError = error;
        });
      });
      expectAbout((await rollback(sim)).restored - written, timeout * SECOND);
    },
  );
});
