import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { showUci } from "../../../agent/services/baseline.ts";
import type { SimRouter } from "../../lab/sim/router.ts";
import { hostname, MINUTE, SECOND, startSimulation } from "../../lab/sim/simulation.ts";
import { BROAD, WAN_LOCKOUT } from "./changes.ts";

const UNRELATED = "system.system.log_size='64'\n";
const CONFLICTING = "system.system.hostname='mine'\n";

test("a staged change that conflicts is set aside, and the others stay staged", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  router.disk.put("/tmp/.uci/system", CONFLICTING + UNRELATED);
  expect((await sim.push(hostname("theirs"))).status).toBe("applied");
  expect(router.disk.read("/tmp/.uci/system")).toBe(UNRELATED);
  expect(router.disk.read("/tmp/belay/set-aside/system")).toBe(CONFLICTING);
  expect(router.log()).toContain("1 staged uci change(s) to system conflict");
});

test("a staged change that does not conflict is neither committed nor touched", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  router.disk.put("/tmp/.uci/system", UNRELATED);
  await sim.push(hostname("theirs"));
  expect(router.disk.read("/tmp/.uci/system")).toBe(UNRELATED);
  expect(router.uci("system.system.log_size")).toBe("128");
  expect(router.disk.list("/tmp/belay/set-aside")).toEqual([]);
});

test("a change waits for libuci's lock", async () => {
  const sim = await startSimulation();
  const lock = sim.router.disk.tryLock("/etc/config/system");
  sim.offer(hostname("two"));
  await sim.pass(5 * SECOND);
  expect(sim.router.uci("system.system.hostname")).toBe("lab-router");
  lock?.release();
  expect((await sim.nextReport(SECOND)).status).toBe("applied");
});

test("what the lock's holder commits is not overwritten", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  const lock = router.disk.tryLock("/etc/config/system");
  sim.offer(hostname("two"));
  await sim.pass(SECOND);
  router.disk.put(
    "/etc/config/system",
    `${router.disk.read("/etc/config/system")}`.replace("128", "64"),
  );
  lock?.release();
  expect((await sim.nextReport(MINUTE)).status).toBe("applied");
  expect(router.uci("system.system.log_size")).toBe("64");
});

test("a lock that is never let go is named, and is not reported as the change's fault", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  const before = router.disk.contents();
  const lock = router.disk.tryLock("/etc/config/system");
  sim.controller.serve(BROAD);
  expect((await router.belay("sync")).stderr).toContain("keeps /etc/config/system locked");
  expect(router.disk.contents()).toEqual(before);
  lock?.release();
  expect((await sim.nextReport(MINUTE)).status).toBe("applied");
});

test("a lock that is never let go does not keep the router cut off", async () => {
  const sim = await startSimulation();
  sim.offer(WAN_LOCKOUT);
  await sim.pass(10 * SECOND);
  expect(sim.router.disk.tryLock("/etc/config/network")).toBeDefined();
  expect((await sim.nextReport(114 * SECOND)).reason).toContain("[lockout]");
});

/** What `reload_config` would write for these packages now. */
function hashes(router: SimRouter, names: string[]) {
  return names.map((name) => {
    const hash = createHash("md5")
      .update(showUci(router.package(name)))
      .digest("hex");
    return `${hash}  /var/run/config.check/${name}`;
  });
}

test("reload_config's hashes follow a change and its undoing, and other lines stay", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  const stale = `${"0".repeat(32)}  /var/run/config.check/firewall`;
  const stored = () => new Set(router.disk.read("/var/run/config.md5")?.trimEnd().split("\n"));
  const before = [stale, ...hashes(router, ["network", "system"])];
  router.disk.put("/var/run/config.md5", `${before.join("\n")}\n`);

  sim.offer({ ...BROAD, ...WAN_LOCKOUT });
  await sim.pass(10 * SECOND);
  expect(stored()).toEqual(new Set([stale, ...hashes(router, ["extra", "network", "system"])]));
  await sim.nextReport();
  expect(stored()).toEqual(new Set(before));
  await sim.push(BROAD);
  expect(stored()).toEqual(new Set([stale, ...hashes(router, ["extra", "network", "system"])]));
});

test("no hash file is made where reload_config has none", async () => {
  const { router } = await startSimulation();
  expect(router.disk.stat("/var/run/config.md5")).toBeUndefined();
});
