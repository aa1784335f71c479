import { readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, type TestContext, test } from "vitest";
import { freshLab, hostname, type Lab, type LabOptions, section } from "../../lab/lab.ts";
import type { Result } from "../../lab/router/program.ts";
import { installOldNames, spawnOld } from "./installed.ts";

type Old = (name: string, ...args: string[]) => Promise<Result>;

async function installed(context: TestContext, options?: LabOptions): Promise<[Lab, Old]> {
  const lab = await freshLab(context, options);
  installOldNames(lab.router);
  return [lab, (name, ...args) => spawnOld(lab.router, name, ...args).result];
}

test.concurrent("wrong usage gives the old exit codes and names the cause", async (context) => {
  const [, old] = await installed(context, { openwisp: { url: undefined, shared_secret: "" } });
  for (const [code, text, ...words] of [
    [1, "invalid option --colour", "openwisp-config", "--colour", "red"],
    [1, '--interval is "soon"', "openwisp-config", "--interval", "soon"],
    [1, "--key is not valid", "openwisp-config", "--key", "se cret"],
    [2, "--url", "openwisp-config"],
    [3, "--shared-secret", "openwisp-config", "--url", "http://127.0.0.1:1", "--key", "k"],
    [1, "collect or send", "openwisp-monitoring", "--mode", "both"],
    [1, "--url", "openwisp-monitoring", "--mode", "send"],
    [1, "two numbers", "openwisp-get-random-number", "9", "2"],
  ] as const) {
    const [name, ...args] = words;
    expect(await old(name, ...args)).toMatchObject({ code, stderr: expect.stringContaining(text) });
  }
});

test.concurrent("flags stand in for the settings through a whole run", async (context) => {
  const [lab] = await installed(context, { openwisp: { url: undefined, shared_secret: "" } });
  const { router, controller } = lab;
  router.addHook("mine");
  const flags = ["--url", `${router.url}/`, "--post-reload-hook", "/etc/openwisp/mine"];
  const secret = ["--shared-secret", controller.registration.secret, "--key", "stale"];
  const first = spawnOld(router, "openwisp-config", ...flags, ...secret);
  await lab.until("the first report", () => controller.reports[0]);
  first.signal("SIGTERM");
  expect((await first.result).code).toBe(0);
  expect(router.calls.of("hook")).toEqual(["mine"]);
  expect(router.uci("openwisp.http.post_reload_hook")).toBeUndefined();

  router.configure({ url: undefined, uuid: undefined, key: undefined });
  controller.serve(hostname("by-flags"));
  const { uuid, key } = controller.device;
  spawnOld(router, "openwisp_config", ...flags, "--uuid", uuid, "--key", key);
  await lab.until("the change", () => controller.device.status === "applied");
  expect(router.uci("system.system.hostname")).toBe("by-flags");
  expect(router.uci("openwisp.http.key")).toBeUndefined();
});

test.concurrent("--dump gives counters only for the devices named", async (context) => {
  const [, old] = await installed(context);
  const counted = async (...args: string[]): Promise<string[]> => {
    const { interfaces } = JSON.parse((await old("netjson-monitoring", "--dump", ...args)).stdout);
    return interfaces.filter((entry) => entry.statistics).map((entry) => entry.name);
  };
  expect(await counted("eth1 absent")).toEqual(["eth1"]);
  expect(await counted("*")).toEqual(expect.arrayContaining(["eth1", "br-lan"]));
  expect(await counted()).toEqual([]);
});

test.concurrent("--mode send delivers what was collected, oldest first", async (context) => {
  const [lab] = await installed(context);
  const { router, controller } = lab;
  await router.sync();
  const sample = JSON.stringify({ type: "DeviceMonitoring" });
  router.write("/tmp/openwisp/monitoring/30-01-2024_00:00:00.gz", "damaged");
  router.write("/tmp/openwisp/monitoring/31-01-2024_23:59:00.gz", gzipSync(sample));
  router.write("/tmp/openwisp/monitoring/01-02-2024_00:04:00", sample);
  spawnOld(router, "openwisp-monitoring", "--mode", "collect", "--monitored_interfaces", '"eth1"');
  spawnOld(router, "openwisp-monitoring", "--mode", "send", "--max_retries", "2");
  await lab.until("three samples", () => controller.samples.length === 3);
  const [first, second, third] = controller.samples;
  expect([first.time?.slice(0, 10), second.time?.slice(0, 10)]).toEqual([
    "31-01-2024",
    "01-02-2024",
  ]);
  expect([first.current, third.current]).toEqual([false, true]);
  expect(third.data.interfaces?.filter((entry) => entry.statistics)).toMatchObject([
    { name: "eth1" },
  ]);
  const folder = router.path("/tmp/openwisp/monitoring");
  await lab.until("only the damaged file", () => readdirSync(folder).length === 1);
});

test.concurrent("the helpers give an address, a number and a reload", async (context) => {
  const [{ router }, old] = await installed(context);
  expect((await old("openwisp-get-address", "lan")).stdout).toBe("192.168.1.1\n");
  expect(await old("openwisp-get-address", "absent")).toMatchObject({ code: 1, stdout: "" });
  expect((await old("openwisp-get-random-number", "-7", "-7")).stdout).toBe("-7\n");

  router.addService("plain");
  await old("openwisp-reload-config");
  router.write("/etc/config/plain", section("plain", "main", { on: 1 }));
  await old("openwisp-reload-config");
  await old("openwisp-reload-config");
  expect(router.reloads()).toEqual(["plain"]);
});

test.concurrent("an archive cannot write through the old names", async (context) => {
  const [{ router, controller }] = await installed(context);
  router.remove("/usr/sbin/belay");
  router.write("/usr/sbin/belay", "the program", 0o755);
  for (const path of ["usr/sbin/openwisp-config", "etc/init.d/openwisp-monitoring"]) {
    controller.serve({ [path]: "#!/bin/sh\n" });
    expect((await router.sync()).problem?.message).toMatch(/Unsafe path .* is protected/);
  }
});
