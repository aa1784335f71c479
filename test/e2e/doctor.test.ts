import { expect, test } from "vitest";
import { makeCertificates } from "../lab/certificates.ts";
import { faults, freshLab } from "../lab/lab.ts";

test.concurrent("a sound router passes, is left untouched, and shows no secret", async (context) => {
  const { router } = await freshLab(context, { tls: await makeCertificates() });
  await router.sync();
  const files = router.fingerprint();
  const { code, stdout } = await router.belay("doctor");
  expect(stdout).toMatch(/^tls +passed +the certificate is trusted$/m);
  expect(stdout).toMatch(/warning +the daemon is not running \[not-running\]/);
  expect(code).toBe(0);
  expect(stdout).not.toContain(router.uci("openwisp.http.key"));
  expect(router.fingerprint()).toEqual(files);

  router.remove("/etc/ssl/lab-ca.pem");
  const broken = await router.belay("doctor");
  expect(broken.stdout).toMatch(/^controller +skipped +the tls check failed$/m);
  expect(broken.stdout).toMatch(/\nCause: cacert names .* \[tls-failed\]\nCure: {2}Check `cacert`/);
  expect(broken.code).toBe(1);
});

test.concurrent("it works before joining, without ubus and without /proc", async (context) => {
  const { router } = await freshLab(context, { openwisp: { url: undefined } });
  await router.stopServices();
  router.remove("/proc");
  const { code, stdout } = await router.belay("doctor", "--json");
  expect(JSON.parse(stdout).cause).toMatchObject({ code: "not-joined" });
  expect(stdout).toContain('"no-ubus"');
  expect(code).toBe(1);
});

test.concurrent("a server that takes the connection and keeps silent is no fault of the route", async (context) => {
  const { router, controller } = await freshLab(context);
  await router.sync();
  router.configure({ max_time: 1 });
  controller.intercept("checksum", faults.hang());
  const { stdout } = await router.belay("doctor");
  expect(stdout).toMatch(/^route +passed/m);
  expect(stdout).toMatch(/^controller +failed .* did not answer in time/m);
});
