import { expect, test } from "vitest";
import { MINUTE, startSimulation } from "../../lab/sim/simulation.ts";

const EDIT = "/usr/bin/edit";
const GUARD_EDIT = ["guard", "--", EDIT];

async function withEditor() {
  const sim = await startSimulation();
  const effect = () => sim.router.disk.remove("/etc/config/dhcp");
  sim.router.programs.define(EDIT, { takes: 500, effect });
  return { sim, router: sim.router };
}

test.each(["progress.json", "client.lock", "job.json"])(
  "a guarded command cannot outlive its rollback when %s is unreadable for a moment",
  async (name) => {
    const { sim, router } = await withEditor();
    const before = router.disk.contents();
    let faults = 0;
    router.hooks.add(({ path }) => {
      const isRunning = router.programs.runs.some((run) => run.line === EDIT && !run.ended);
      return isRunning && path.endsWith(name) && !faults++ ? "EIO" : undefined;
    });
    await router.belay(...GUARD_EDIT);
    await sim.pass(5 * MINUTE);
    expect(faults).toBeGreaterThan(0);
    expect([router.phase, router.disk.contents()]).toEqual(["idle", before]);
  },
);

test("confirm does not claim success while the confirmation cannot be synced", async () => {
  const { router } = await withEditor();
  expect((await router.belay(...GUARD_EDIT)).code).toBe(0);
  router.hooks.add(({ name }) => (name === "sync" ? "EIO" : undefined));
  const { code, stderr } = await router.belay("confirm");
  expect(code).not.toBe(0);
  expect(stderr).toContain("storage failed");
});
