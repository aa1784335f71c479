import { expect, test } from "vitest";
import { faults, hostname, MINUTE, startSimulation } from "../../lab/sim/simulation.ts";

test.each([
  ["a portal", faults.portal()],
  ["HTTP 503", faults.errorPage(503)],
])("a report waits while %s hides whether its configuration is still served", async (_, fault) => {
  const sim = await startSimulation();
  const { controller, router } = sim;
  sim.offer(hostname("two"));
  await sim.until("the change", () => router.phase === "unconfirmed");
  const mend = controller.intercept("checksum", fault);
  controller.serve(hostname("three"));
  await sim.pass(5 * MINUTE);
  expect(controller.device.status).toBe("modified");

  mend();
  expect((await sim.nextReport()).status).toBe("applied");
  expect(router.uci("system.system.hostname")).toBe("three");
});
