// What a change runs, and what quiet times cost. Changes that go wrong are in applying/.
import { expect, test } from "vitest";
import { BASE, hostname, type Lab, LOCKOUT, section, startLab } from "../lab/lab.ts";
import { processField } from "../lab/router/program.ts";
import { expectUndone } from "./applying/expectations.ts";

/** Runs `action`, and gives what was called on the router meanwhile. */
async function callsDuring(lab: Lab, action: () => Promise<unknown>): Promise<string[]> {
  const seen = lab.router.calls.all().length;
  await action();
  await lab.settle();
  return lab.router.calls
    .all()
    .slice(seen)
    .filter((call) => call !== "hotplug end-of-cycle");
}

const WIFI_AND_DHCP = {
  ...BASE,
  "etc/config/wireless": section("wifi-device", "radio0", { channel: 6 }),
  "etc/config/dhcp": section("dhcp", "lan", { start: 50 }),
};

test.concurrent("with ubusd, changed packages get an event, and a call if they lack triggers", async (context) => {
  const lab = await startLab(context);
  lab.router.addService("legacy");
  const change = { ...WIFI_AND_DHCP, "etc/config/legacy": section("legacy", "main", { on: 1 }) };
  expect((await callsDuring(lab, () => lab.push(change))).sort()).toEqual([
    "event dhcp",
    "event legacy",
    "event wireless",
    "init dnsmasq reload",
    "init legacy reload",
    "init network reload",
    "init odhcpd reload",
  ]);
});

test.concurrent("without ubusd, the init scripts of changed packages are called", async (context) => {
  const lab = await startLab(context, { ubus: false });
  expect((await callsDuring(lab, () => lab.push(WIFI_AND_DHCP))).sort()).toEqual([
    "init dnsmasq reload",
    "init network reload",
    "init odhcpd reload",
  ]);
});

test.concurrent("hotplug events and hooks come in openwisp-config's order", async (context) => {
  const lab = await startLab(context, {
    ubus: false,
    hotplug: true,
    start: false,
    belay: { confirm_timeout: 3 },
  });
  const { router } = lab;
  for (const hook of ["post-registration", "pre-reload", "post-reload"]) {
    router.addHook(`${hook}-hook`);
  }
  await lab.start();
  expect(router.calls.all().filter((call) => call.includes("registration"))).toEqual([
    "hotplug post-registration",
    "hook post-registration-hook",
  ]);
  expect(router.hotplugEvents()).toEqual(expect.arrayContaining(["bootup", "end-of-cycle"]));

  const reload = ["hook pre-reload-hook", "init network reload", "hook post-reload-hook"];
  const tried = (service: string) => [
    "hotplug pre-reload",
    "hook pre-reload-hook",
    `init ${service} reload`,
    "hotplug post-reload",
    "hook post-reload-hook",
  ];
  expect(await callsDuring(lab, () => expectUndone(lab, { ...BASE, ...LOCKOUT }))).toEqual([
    ...tried("network"),
    ...reload,
    "hotplug config-restored",
  ]);

  let lastBeforeReport: string | undefined;
  lab.controller.intercept("report-status", (_call, proceed) => {
    lastBeforeReport = router.calls.all().at(-1);
    return proceed();
  });
  expect(await callsDuring(lab, () => lab.push(hostname("hooked")))).toEqual([
    ...tried("system"),
    "hotplug config-applied",
  ]);
  expect(lastBeforeReport).toBe("hotplug config-applied");
});

test.concurrent("a hook that fails is logged, and the change stays", async (context) => {
  const lab = await startLab(context);
  lab.router.addHook("pre-reload-hook", "exit 3");
  expect(await lab.push(hostname("kept"))).toMatchObject({ status: "applied" });
  expect(lab.router.log()).toMatch(/pre-reload-hook.*\b3\b/);
});

test.concurrent("an idle poll writes nothing to flash and starts no process", async (context) => {
  const lab = await startLab(context, { monitoring: { interval: 1 } });
  const { router, controller } = lab;
  // The kernel adds the page faults of each child that has ended to this count.
  const childFaults = () => processField(router.daemon.pid ?? 0, 11);
  const [flash, faults, calls] = [router.fingerprint(), childFaults(), router.calls.all()];
  const samples = controller.samples.length;
  for (let round = 0; round < 5; round++) await lab.poll();
  await lab.until("two health samples", () => controller.samples.length >= samples + 2);
  expect(router.fingerprint()).toEqual(flash);
  expect(router.calls.all()).toEqual(calls);
  expect(childFaults()).toBe(faults);

  // Both measures do notice real work.
  router.addHook("pre-reload-hook");
  const withHook = router.fingerprint();
  await lab.push(hostname("busy"));
  expect(router.fingerprint()).not.toEqual(withHook);
  expect(childFaults()).toBeGreaterThan(faults ?? 0);
});

test.concurrent("a reboot with no new configuration writes and reloads nothing", async (context) => {
  const lab = await startLab(context);
  const { router, controller } = lab;
  await router.cutPower();
  const [flash, calls] = [router.fingerprint(), router.calls.all()];
  const polls = controller.requestsFor("checksum").length;
  expect(await router.boot()).toMatchObject({ code: 0 });
  await lab.until("two polls", () => controller.requestsFor("checksum").length >= polls + 2);
  expect(router.fingerprint()).toEqual(flash);
  expect(router.calls.all()).toEqual(calls);
  expect(controller.requestsFor("download-config")).toHaveLength(1);
});
