import { expect, onTestFinished, test } from "vitest";
import { addModem } from "../lab/router/modem.ts";
import { Router } from "../lab/router/router.ts";

test("`belay health` gives a pipe the sample, and metrics when asked", async () => {
  // No command here contacts the controller.
  const router = await Router.create({ upstreamPort: 1 });
  onTestFinished(() => router.close());
  addModem(router);

  const { interfaces } = JSON.parse((await router.belay("health")).stdout);
  expect(interfaces.find(({ name }) => name === "wwan0").mobile.signal.lte.snr).toBe(14.6);
  expect((await router.belay("health", "--prometheus")).stdout).toContain(
    'belay_modem_signal{device="wwan0",technology="lte",measure="snr"} 14.6\n',
  );
  expect((await router.belay("health", "--prometheus", "--json")).code).toBe(2);
});
