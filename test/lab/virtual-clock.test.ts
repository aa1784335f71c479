import { expect, test, vi } from "vitest";
import { VirtualClock } from "./virtual-clock.ts";

test("a hold outlasts any import, however slow, but not a wait for nothing", async (context) => {
  let now = 0;
  const real = vi.spyOn(performance, "now").mockImplementation(() => now);
  context.onTestFinished(() => real.mockRestore());
  const anHourLater = () =>
    new Promise((resolve) => setTimeout(resolve, 10)).then(() => {
      now += 3600_000;
    });
  const clock = new VirtualClock();

  const release = clock.hold("loading");
  const importTwice = async () => {
    await new Promise((resolve) => setTimeout(resolve, 10));
    await globalThis.inTurn(anHourLater());
    await globalThis.inTurn(anHourLater());
    release();
  };
  await Promise.all([clock.advance(1000), importTwice()]);
  expect(clock.monotonic()).toBe(1000);

  clock.hold("stuck");
  void anHourLater();
  await expect(clock.advance(1000)).rejects.toThrow("time stands still: stuck");
});
