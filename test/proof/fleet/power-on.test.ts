import { expect, test } from "vitest";
import { MINUTE } from "../../lab/sim/simulation.ts";
import { Fleet } from "./power-on.ts";

test("a fleet that regains power spreads its requests, also when the controller comes up late", async () => {
  const routers = 50;
  const fleet = await Fleet.commission(1, routers);
  const prompt = await fleet.powerOn(0);
  expect(prompt.peak).toBeLessThan(routers * 0.7);
  expect(prompt.allPolledAfter).toBeLessThanOrEqual(11);

  const late = await fleet.powerOn(10 * MINUTE);
  expect(late.peakWhenUp).toBeLessThan(prompt.peak / 2);
  expect(late.allPolledAfter).toBeLessThanOrEqual(301);
});
