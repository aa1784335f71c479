/**
 * format-1.json is a simulated router's flash: two confirmed changes, and then a power cut in a
 * lockout. It stands for routers in the field, so it is never written again.
 */
import { expect, test } from "vitest";
import type { Device } from "../../lab/controller/device.ts";
import { Simulation } from "../../lab/sim/simulation.ts";
import stored from "./format-1.json" with { type: "json" };

async function recovered() {
  const sim = new Simulation({ seed: 2, serve: {} });
  sim.controller.devices.push({ ...stored.device } as Device);
  const router = sim.addRouter();
  for (const [path, { mode, text }] of Object.entries(stored.files)) {
    router.disk.put(path, text, { mode });
  }
  router.powerOn();
  expect(await router.belay("recover")).toMatchObject({ code: 0 });
  return { sim, router };
}

test("a journal of format 1 is restored", async () => {
  const { router } = await recovered();
  expect(router.phase).toBe("idle");
  expect(router.uci("system.@system[0].hostname")).toBe("second");
  expect(router.disk.read("/etc/added")).toBe("new\n");
});

test("generations of format 1 can be compared", async () => {
  const { router } = await recovered();
  expect((await router.belay("diff", "1", "2")).stdout).toMatch(/lab-router.*second/s);
});

test("a record of format 1 gives the former values back", async () => {
  const { sim, router } = await recovered();
  router.startServices();
  router.startDaemon();
  await sim.until("the empty archive", () => sim.controller.device.status === "applied");
  expect(router.uci("system.@system[0].hostname")).toBe("OpenWrt");
  expect(router.disk.read("/etc/banner")).toBe("stock banner\n");
  expect(router.disk.read("/etc/added")).toBeUndefined();
  expect(sim.controller.requestsFor("register")).toEqual([]);
});
