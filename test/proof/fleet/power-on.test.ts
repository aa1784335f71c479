import { expect, test } from "vitest";
import { MINUTE } from "../../lab/sim/simulation.ts";
import { Fleet, summarise } from "./power-on.ts";

test("a fleet that regains power spreads its requests, also when the controller comes up late", async () => {
  const routers = 50;
  const fleet = await Fleet.commission(1, routers);
  const prompt = summarise([await fleet.powerOn(0)]);
  expect(prompt.peak).toBeLessThan(routers * 0.7);
  expect(prompt.allPolledAfter).toBeLessThanOrEqual(11);

  const late = summarise([await fleet.powerOn(10 * MINUTE)]);
  expect(late.peakWhenUp).toBeLessThan(prompt.peak / 2);
  expect(late.allPolledAfter).toBeLessThanOrEqual(301);
});

test("the peak of two fleets is that of their sum, not the sum of their peaks", () => {
  const one = { downFor: 1000, perSecond: [9, 1, 4], lastFirstPoll: 1 };
  const other = { downFor: 1000, perSecond: [0, 2, 7], lastFirstPoll: 2 };
  expect(summarise([one, other])).toMatchObject({ peak: 11, peakAt: 2, allPolledAfter: 2 });
});
