import { expect, test } from "vitest";
import { makeCertificates } from "../lab/certificates.ts";
import { BASE, freshLab, hostname, LOCKOUT } from "../lab/lab.ts";

/** Emulation is slow, and slower on a busy machine. */
const PATIENCE = 90_000;

test.concurrent("it registers and applies over HTTPS, reports health, and undoes a lockout", async (context) => {
  const lab = await freshLab(context, {
    tls: makeCertificates(),
    openwisp: { test_config: 1 },
    belay: { confirm_timeout: 10 },
  });
  const { router, controller } = lab;
  const first = await lab.reportAfter(() => router.startDaemon(), PATIENCE);
  expect(first).toMatchObject({ status: "applied" });
  expect(router.uci("openwisp.http.uuid")).toBe(controller.device.uuid);
  expect(router.uci("system.system.hostname")).toBe("lab-router");

  const { data } = await lab.until("a sample", () => controller.samples[0], PATIENCE);
  expect(data.resources.memory.total).toBeGreaterThan(1e6);
  expect(data.resources.load).toEqual(Array(3).fill(expect.any(Number)));
  expect(data.interfaces.map(({ name }) => name)).toContain("br-lan");

  await lab.settle();
  const before = router.read("/etc/config/network");
  expect(await lab.push({ ...BASE, ...LOCKOUT }, PATIENCE)).toMatchObject({ status: "error" });
  expect(router.read("/etc/config/network")).toBe(before);
  expect((await router.status()).lastChange).toMatchObject({ outcome: "rolled-back" });

  expect(await lab.push(hostname("next"), PATIENCE)).toMatchObject({ status: "applied" });
  expect(router.uci("system.system.hostname")).toBe("next");
  expect(await router.stopDaemon()).toMatchObject({ code: 0 });
});

test.concurrent("guard's detached countdown undoes a change that nobody confirms", async (context) => {
  const { router } = await freshLab(context);
  router.remove("/etc/config/openwisp");
  const edit = `#!/bin/sh\necho "config route 'mine'" >>"$BELAY_ROOT/etc/config/network"\n`;
  router.write("/usr/bin/edit", edit, 0o755);
  const original = router.contents();

  expect(await router.belay("guard", "--timeout", "5", "--", "edit")).toMatchObject({ code: 0 });
  expect(router.read("/etc/config/network")).toContain("'mine'");
  await router.until("the rollback", () => !router.hasJournal, PATIENCE);
  expect(router.contents()).toEqual(original);
});
