import { execFileSync } from "node:child_process";
import { get } from "node:https";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { makeCertificates } from "../certificates.ts";
import { type Lab, startLab } from "../lab.ts";
import { STOCK_CONFIG } from "./stock-config.ts";

// End-to-end tests are only as good as the sandbox, so these check it without the agent.

const MISWIRED = STOCK_CONFIG.network.replaceAll("eth1", "eth7");

function reach({ router }: Lab): Promise<string> {
  return fetch(router.url, { signal: AbortSignal.timeout(1500) }).then(
    () => "answer",
    (error) => (error.name === "TimeoutError" ? "silence" : "refusal"),
  );
}

test.concurrent("the link follows the network settings only once procd's trigger fires", async (t) => {
  const lab = await startLab(t, { start: false });
  const { router } = lab;
  const events: unknown[] = [];
  router.bus.listen("network.interface", (_name, data) => events.push(data));
  router.write("/etc/config/network", MISWIRED);
  expect(await reach(lab)).toBe("answer");

  const change = { type: "config.change", data: { package: "network" } };
  await router.bus.call("service", "event", change);
  expect(router.reloads()).toEqual([]);
  await lab.until("ifdown", () => events.length > 0);
  expect(router.calls.all()).toEqual(["event network", "init network reload"]);
  expect(events).toEqual([{ action: "ifdown", interface: "wan" }]);
  expect(await reach(lab)).toBe("refusal");
  router.link.outage = "black-hole";
  expect(await reach(lab)).toBe("silence");
});

test.concurrent("a changed uplink lingers, is pending, and returns; wan6 stays pending", async (t) => {
  const lab = await startLab(t, { start: false });
  const { router } = lab;
  Object.assign(router.netifd, { dropDelay: 300, returnDelay: 1000 });
  const pending = async () => {
    const dump = await router.bus.call("network.interface", "dump");
    const all = dump.interface as { interface: string; pending: boolean }[];
    return all.filter((entry) => entry.pending).map((entry) => entry.interface);
  };
  const changed = STOCK_CONFIG.network.replace("'dhcp'\n", "'dhcp'\n\toption mtu '1400'\n");
  router.write("/etc/config/network", changed);
  router.netifd.reload();
  expect(router.link.up).toBe(true);
  await lab.until("the drop", () => !router.link.up);
  expect(await pending()).toEqual(["wan", "wan6"]);
  await lab.until("the return", () => router.link.up);
  expect(await pending()).toEqual(["wan6"]);
});

test.concurrent("without ubusd, the init script reloads the network", async (t) => {
  const lab = await startLab(t, { start: false, ubus: false });
  lab.router.write("/etc/config/network", MISWIRED);
  execFileSync(lab.router.path("/etc/init.d/network"), ["reload"]);
  await lab.until("the drop", () => !lab.router.link.up);
  expect(await reach(lab)).toBe("refusal");
});

test.concurrent("a power cut kills children too, and loses RAM but not flash", async (t) => {
  const wrapper = ["sh", "-c", '(sleep 1; touch "$3/etc/survivor") & echo up >&2; wait'];
  const lab = await startLab(t, { start: false, wrapper });
  const { router } = lab;
  const bootId = router.read("/proc/sys/kernel/random/boot_id");
  const flash = router.fingerprint();
  router.write("/var/note", "in RAM");
  router.startDaemon();
  await lab.until("the stand-in daemon", () => router.log() === "up\n");
  await router.cutPower();
  await sleep(1200);
  expect(router.exists("/var/note")).toBe(false);
  expect(router.read("/proc/sys/kernel/random/boot_id")).not.toBe(bootId);
  expect(router.fingerprint()).toEqual(flash);
});

test.concurrent("the fingerprint notices a write that changes no byte", async (t) => {
  const { router } = await startLab(t, { start: false });
  const [fingerprint, contents] = [router.fingerprint(), router.contents()];
  router.write("/etc/config/dhcp", router.read("/etc/config/dhcp"));
  expect(router.contents()).toEqual(contents);
  expect(router.fingerprint()).not.toEqual(fingerprint);
});

test.concurrent("HTTPS passes through the link, trusted by the router's cacert", async (t) => {
  const { router } = await startLab(t, { start: false, tls: makeCertificates() });
  const ca = router.read(String(router.uci("openwisp.http.cacert")));
  const status = await new Promise((resolve, reject) => {
    get(router.url, { ca }, (reply) => resolve(reply.resume().statusCode)).on("error", reject);
  });
  expect(status).toBe(404);
});
