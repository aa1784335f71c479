// What follows each way that a change can end, and that a power cut makes belay forget none of it.
import { describe, expect, test } from "vitest";
import { LOSE_ALL } from "../../lab/sim/fate.ts";
import {
  BASE,
  faults,
  HOUR,
  hostname,
  MINUTE,
  SECOND,
  type Simulation,
  startSimulation,
} from "../../lab/sim/simulation.ts";
import { BROAD, WAN_LOCKOUT, WAN_RESTART } from "./changes.ts";

const FAULTY = { ...BASE, "etc/config/network": "config interface 'wan'\n\toption a 'it's'\n" };

/** Both leave out the configuration that the simulation starts with. */
const downloads = (sim: Simulation) => sim.controller.requestsFor("download-config").slice(1);
const reports = (sim: Simulation) =>
  sim.controller.reports
    .slice(1)
    .map(({ status, reason }) => /\[(\S+)\]$/.exec(reason ?? "")?.[1] ?? status);

const untilWritten = (sim: Simulation) =>
  sim.until("the change", () => sim.router.phase === "unconfirmed");

/** Loses all that was not synced. */
async function reboot(sim: Simulation, meanwhile = () => {}) {
  sim.router.cutPower(LOSE_ALL);
  meanwhile();
  await sim.clock.run(sim.router.boot().result);
}

async function rebootTwice(sim: Simulation) {
  for (const _ of [1, 2]) {
    await reboot(sim);
    await sim.pass(HOUR);
  }
}

async function start() {
  const sim = await startSimulation();
  sim.router.disk.syncAll();
  return { sim, router: sim.router, before: sim.router.disk.contents() };
}

describe.each([
  ["faulty content", FAULTY, "bad-uci"],
  ["a change that is to blame", WAN_LOCKOUT, "lockout"],
])("%s", (_name, change, code) => {
  test("is tried and reported once across reboots, and status still names it", async () => {
    const { sim, router, before } = await start();
    await sim.push(change);
    const [writes, reloads] = [router.disk.flashWrites, router.reloads()];
    await rebootTwice(sim);
    expect([downloads(sim).length, reports(sim)]).toEqual([1, [code]]);
    expect([router.disk.flashWrites, router.reloads()]).toEqual([writes, reloads]);
    expect(router.disk.contents()).toEqual(before);
    expect((await router.status()).problems).toMatchObject([{ code }]);
  });

  test("is not tried again when its report has to wait for a reboot", async () => {
    const { sim } = await start();
    const mend = sim.controller.intercept("report-status", faults.lostRequest());
    sim.offer(change);
    await sim.pass(5 * MINUTE);
    await reboot(sim, mend);
    await sim.pass(HOUR);
    expect([downloads(sim).length, reports(sim)]).toEqual([1, [code]]);
  });

  test("gives way to the next checksum, and is tried afresh if it comes back", async () => {
    const { sim } = await start();
    await sim.push(change);
    await reboot(sim);
    await sim.push(hostname("two"));
    await sim.push(change);
    expect(reports(sim)).toEqual([code, "applied", code]);
  });
});

describe("a router that is not ready", () => {
  const edit = (path: string, from: string | RegExp, to: string) => (sim: Simulation) =>
    sim.router.disk.put(path, `${sim.router.disk.read(path)}`.replace(from, to));

  test.each([
    ["ram-overlay", edit("/proc/mounts", "overlayfs:/overlay", "overlayfs:/tmp/root")],
    ["low-memory", edit("/proc/meminfo", /MemAvailable:.*/, "MemAvailable: 16 kB")],
    ["no-space", (sim: Simulation) => sim.router.disk.leaveFree(8000)],
  ])(
    "with %s says so once across a reboot, backs off, and applies when cured",
    async (code, spoil) => {
      const { sim, router, before } = await start();
      spoil(sim);
      await sim.push(BROAD);
      await reboot(sim);
      spoil(sim);
      await sim.pass(HOUR);
      const early = downloads(sim).length;
      await sim.pass(2 * HOUR);
      // Near retry_after apart by now, where polls would be sixty.
      expect(downloads(sim).length - early).toBeGreaterThanOrEqual(8);
      expect(downloads(sim).length - early).toBeLessThanOrEqual(24);
      expect([reports(sim), router.disk.contents()]).toEqual([[code], before]);

      await reboot(sim, () => router.disk.leaveFree(1 << 20));
      await sim.pass(5 * MINUTE);
      expect(reports(sim)).toEqual([code, "applied"]);
    },
  );
});

describe("an inconclusive change", () => {
  const answering = (fault) => async (sim: Simulation) => {
    const lift = sim.controller.intercept("checksum", fault);
    await sim.until("the restore", () => sim.router.phase === "idle");
    lift();
  };
  /** Each is called with the change unconfirmed, and sees to it that it is undone. */
  const MISHAPS: [string, string, (sim: Simulation) => Promise<unknown>][] = [
    [
      "contact stays away",
      "lockout",
      async (sim) => {
        sim.router.link.fault = "black-hole";
        await sim.pass(4 * MINUTE);
        sim.router.link.fault = undefined;
      },
    ],
    ["the probe meets only 429", "controller-busy", answering(faults.busy(30))],
    ["the probe meets only 503", "controller-busy", answering(faults.errorPage(503))],
    ["the power fails", "interrupted", reboot],
    [
      "SIGTERM arrives",
      "interrupted",
      async ({ router, clock }) => {
        router.signal("SIGTERM");
        await clock.run(router.daemon.result);
        router.startDaemon();
      },
    ],
    [
      "the daemon is killed",
      "interrupted",
      async (sim) => {
        sim.router.daemon.kill();
        sim.router.startDaemon();
        await sim.until("the restore", () => sim.router.phase === "idle", 2 * SECOND);
      },
    ],
  ];

  test.each(MISHAPS)(
    "is retried three times, with a reboot after each, when %s",
    async (_name, code, mishap) => {
      const { sim, router, before } = await start();
      sim.offer(WAN_RESTART);
      let undone = -Infinity;
      for (const outlook of ["try 1 of 4", "try 2 of 4", "try 3 of 4", "After 4 tries"]) {
        await untilWritten(sim);
        expect(sim.now - undone).toBeGreaterThanOrEqual(10 * MINUTE);
        await mishap(sim);
        // A report that is on its way when the power fails is rightly sent again.
        await sim.pass(10 * SECOND);
        await reboot(sim);
        undone = sim.now;
        expect(router.disk.contents()).toEqual(before);
        await sim.pass(5 * MINUTE);
        expect(sim.controller.reports.at(-1)?.reason).toContain(outlook);
      }
      await rebootTwice(sim);
      expect([downloads(sim).length, reports(sim)]).toEqual([4, Array(4).fill(code)]);
      expect((await router.belay("sync", "--force")).code).toBe(0);
    },
  );

  test("keeps its count when the power fails before every report", async () => {
    const { sim } = await start();
    const mend = sim.controller.intercept("report-status", faults.lostRequest());
    sim.offer(WAN_RESTART);
    for (const _ of [1, 2, 3, 4]) {
      await untilWritten(sim);
      await reboot(sim);
      await reboot(sim);
    }
    mend();
    await sim.pass(2 * HOUR);
    expect([downloads(sim).length, reports(sim)]).toEqual([4, ["interrupted"]]);
  });

  test("passes none of its count to the next checksum", async () => {
    const { sim } = await start();
    for (const change of [WAN_RESTART, BROAD]) {
      sim.offer(change);
      await untilWritten(sim);
      await reboot(sim);
      expect((await sim.nextReport()).reason).toContain("try 1 of 4");
    }
  });
});

describe("after a sysupgrade", () => {
  /** It keeps belay's state, and here puts a setting back to the new firmware's default. */
  const upgrade = (sim: Simulation) =>
    reboot(sim, () => {
      sim.router.disk.put("/etc/openwrt_release", "DISTRIB_RELEASE='25.12.0'\n");
      sim.router.disk.put("/etc/config/system", "config system\n\toption hostname 'Stock'\n");
    });

  test("a journal is not restored, and is reported once across reboots", async () => {
    const { sim, router } = await start();
    sim.offer(BROAD);
    await untilWritten(sim);
    await upgrade(sim);
    expect(router.uci("system.@system[0].hostname")).toBe("Stock");
    await rebootTwice(sim);
    expect([downloads(sim).length, reports(sim)]).toEqual([2, ["other-firmware", "applied"]]);
    expect(router.uci("system.@system[0].hostname")).toBe("broad");
  });

  test("with only the record, the same checksum is applied afresh, once", async () => {
    const { sim, router } = await start();
    await upgrade(sim);
    await sim.pass(5 * MINUTE);
    await rebootTwice(sim);
    expect([downloads(sim).length, reports(sim)]).toEqual([1, ["applied"]]);
    expect(router.uci("system.@system[0].hostname")).toBe("lab-router");
  });

  test("a checksum that was to blame on the old firmware gets one more try", async () => {
    const { sim } = await start();
    await sim.push(WAN_LOCKOUT);
    await upgrade(sim);
    await sim.pass(HOUR);
    await rebootTwice(sim);
    expect([downloads(sim).length, reports(sim)]).toEqual([2, ["lockout", "lockout"]]);
  });
});
