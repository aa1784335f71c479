import { expect, test } from "vitest";
import { hostname, SECOND, startSimulation } from "../../lab/sim/simulation.ts";

test("a stop between the download and the first write touches nothing and costs no try", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  const writes = router.disk.flashWrites;
  sim.offer(hostname("two"));
  const isApplying = () => router.logLines.some(({ message }) => message.startsWith("applying"));
  router.logLines.length = 0;
  await sim.until("the download", isApplying);
  router.signal("SIGTERM");
  await sim.pass(SECOND);
  expect(router.log()).toContain("stopped");
  expect(router.disk.flashWrites).toBe(writes);

  router.startDaemon();
  expect((await sim.nextReport()).status).toBe("applied");
  expect(router.uci("system.system.hostname")).toBe("two");
});
