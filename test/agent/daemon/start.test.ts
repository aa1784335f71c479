import { expect, test } from "vitest";
import { MINUTE, Simulation } from "../../lab/sim/simulation.ts";

test.each([
  ["flash", true],
  ["/tmp", false],
])("a daemon that starts while %s gives EIO waits it out", async (_, flash) => {
  const sim = new Simulation();
  const router = sim.addRouter();
  router.powerOn();
  router.startServices();
  router.hooks.add(({ onFlash }) => (onFlash === flash && sim.now < MINUTE ? "EIO" : undefined));
  router.startDaemon();
  const { daemon } = router;
  await sim.pass(MINUTE);
  expect(daemon.running, daemon.stderr).toBe(true);
  expect(await sim.nextReport()).toMatchObject({ status: "applied" });
});
