import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { HARDWARE, UPLINK } from "../lab/router/hardware.ts";
import { writeSettings } from "../lab/router/settings.ts";
import { startManagedRouter } from "./managed-router.ts";

test.concurrent("a router registers with openwisp-config's key and its own facts", async (context) => {
  const managed = await startManagedRouter(context, { openwisp: { management_interface: "wan" } });
  const mac = HARDWARE.ports.get("eth0")?.toUpperCase();
  const key = createHash("md5").update(`${mac}+${managed.organization.secret}`).digest("hex");

  expect(await managed.device()).toMatchObject({
    key,
    name: mac,
    mac_address: mac,
    model: HARDWARE.model,
    os: HARDWARE.release.description,
    system: HARDWARE.system,
    management_ip: UPLINK.lease,
    config: { status: "applied" },
  });
  expect(managed.router.uci("openwisp.http.key")).toBe(key);
  expect(managed.router.uci("openwisp.http.uuid")).toBe(managed.id.replaceAll("-", ""));
});

test.concurrent("a router that was reset comes back as the same device", async (context) => {
  const managed = await startManagedRouter(context);
  const { router, organization } = managed;
  const uuid = router.uci("openwisp.http.uuid");
  await router.stopDaemon();

  router.remove("/etc/belay");
  writeSettings(router, { openwisp: { url: router.url, shared_secret: organization.secret } });
  await router.cutPower();
  await router.boot();

  expect(await router.until("a new identity", () => router.uci("openwisp.http.uuid"))).toBe(uuid);
  expect(await organization.devices()).toHaveLength(1);
});

test.concurrent("deactivation undoes the configuration, and the daemon sleeps until reactivation", async (context) => {
  const managed = await startManagedRouter(context);
  const { api, id, organization, router } = managed;
  const template = await organization.addTemplate({
    ntp: { server: ["managed.time.example"] },
    files: [{ path: "/etc/managed", mode: "0644", contents: "managed\n" }],
  });
  const unmanaged = router.uci("system.ntp.server");
  expect(await managed.assign(template)).toMatchObject({ status: "applied" });
  expect(router.exists("/etc/managed")).toBe(true);

  await api.call("POST", `controller/device/${id}/deactivate/`);
  expect(await managed.outcome()).toMatchObject({ status: "deactivated" });
  expect(router.exists("/etc/managed")).toBe(false);
  expect(router.uci("system.ntp.server")).toEqual(unmanaged);

  const problems = async () => (await router.status()).problems.map(({ code }) => code);
  await managed.until("dormancy", async () => (await problems()).includes("device-unknown"));

  await api.call("POST", `controller/device/${id}/activate/`);
  // No signal: a dormant daemon has to notice by itself.
  expect(await managed.assign(template)).toMatchObject({ status: "applied" });
  expect(router.exists("/etc/managed")).toBe(true);
  expect(await problems()).not.toContain("device-unknown");
  expect(await organization.devices()).toHaveLength(1);
});
