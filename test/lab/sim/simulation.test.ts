import { expect, test } from "vitest";
import { sleep } from "../../../agent/world/wait.ts";
import { VirtualClock } from "../virtual-clock.ts";
import { seeded } from "./random.ts";
import { HOUR, hostname, LOCKOUT, MINUTE, Simulation, startSimulation } from "./simulation.ts";

function bareRouter() {
  const sim = new Simulation();
  const router = sim.addRouter();
  router.powerOn();
  return { sim, router };
}

test("timers fire by time, and in the order they were set", async () => {
  const [clock, random] = [new VirtualClock(), seeded(1)];
  const timers = Array.from({ length: 500 }, (_, id) => ({ id, at: Math.floor(random() * 50) }));
  const fired: typeof timers = [];
  for (const timer of timers) {
    const cancel = clock.after(timer.at, () => fired.push({ ...timer, at: clock.monotonic() }));
    if (timer.id % 3 === 0) cancel();
  }
  await clock.advance(50);
  expect(fired).toEqual(timers.filter(({ id }) => id % 3 !== 0).sort((a, b) => a.at - b.at));
});

test("one seed gives one history, and another seed another", async () => {
  const history = async (seed: number) => {
    const sim = await startSimulation({ seed });
    sim.offer(LOCKOUT);
    await sim.pass(MINUTE);
    sim.router.cutPower();
    sim.router.boot();
    await sim.pass(HOUR);
    const { requests } = sim.controller;
    return [sim.router.log(), sim.router.disk.contents([]), requests.map((r) => [r.at, r.text])];
  };
  expect(await history(7)).toEqual(await history(7));
  expect(await history(8)).not.toEqual(await history(7));
});

test("a killed process loses its locks, and does nothing from catch, finally or a timer", async () => {
  const { sim, router } = bareRouter();
  const before = router.disk.contents();
  router.hooks.add(({ name }) => void (name === "write" && process.kill()));
  const process = router.spawn([], async (launch) => {
    const { files, clock, log, processes } = launch.open(undefined);
    files.tryLock("/etc/config/system");
    clock.after(10, () => log("info", "timer"));
    try {
      files.write("/etc/a", "", { mode: 0o644 });
    } catch {
      log("info", "caught");
      processes.start({ program: "/etc/init.d/network" });
    } finally {
      files.remove("/etc/config/network");
    }
    return 0;
  });
  await sim.pass(MINUTE);
  expect([process.code, router.log(), router.programs.runs]).toEqual([null, "", []]);
  expect(router.disk.contents()).toEqual(before);
  expect(router.disk.tryLock("/etc/config/system")).toBeDefined();
});

test("time stands still while a process is busy in real time", async () => {
  const { sim, router } = bareRouter();
  const { result } = router.spawn([], async (launch) => {
    await new Promise((resolve) => setTimeout(resolve, 20));
    await sleep(launch.open(undefined).clock, 5);
    return sim.now;
  });
  expect((await sim.clock.run(result)).code).toBe(5);
});

test("a command reaches the daemon through its pid, and a second daemon is refused", async () => {
  const { router, controller } = await startSimulation();
  controller.serve(hostname("two"));
  expect((await router.belay("sync")).stdout).toContain("applied and confirmed");
  expect(router.logLines.at(-1)?.pid).toBe(router.daemon.pid);
  expect((await router.belay("daemon")).stderr).toContain(`as process ${router.daemon.pid}`);
});

test("a fleet on one clock registers as so many devices", async () => {
  const sim = new Simulation();
  for (let count = 0; count < 20; count++) sim.addRouter().boot();
  await sim.pass(MINUTE);
  expect(sim.controller.devices.map(({ status }) => status)).toEqual(Array(20).fill("applied"));
});
