import { describe, expect, test, vi } from "vitest";
import { makeCertificates } from "../../lab/certificates.ts";
import { BASE, faults, LOCKOUT, section, startLab } from "../../lab/lab.ts";
import type { Options } from "../../lab/router/settings.ts";
import { expectStillWorking, expectUndone } from "./expectations.ts";

// These mostly wait on the daemon's timers.
vi.setConfig({ maxConcurrency: 16 });

const QUICK = { belay: { confirm_timeout: 3 } };
/** Restarts the uplink, which then works as before. */
const NEW_MTU = { ...BASE, "etc/config/network": section("interface", "wan", { mtu: 1400 }) };

function agentSettings(options: Options) {
  return { ...BASE, "etc/config/openwisp": section("controller", "http", options) };
}

describe.concurrent("a change is undone", () => {
  test.for([
    ["connections are refused", true, "refuse"],
    ["connections meet silence", true, "black-hole"],
    ["there is no ubusd", false, "refuse"],
  ] as const)("when it cuts the link and %s", async ([, ubus, outage], context) => {
    const lab = await startLab(context, { ...QUICK, ubus });
    const { router, controller } = lab;
    router.link.outage = outage;
    const lockout = { ...BASE, ...LOCKOUT, "etc/new/folder/file": "new" };
    expect(await expectUndone(lab, lockout)).toMatch(/controller/);
    expect(router.link.up).toBe(true);

    // The change is to blame, so it is left alone, after a reboot too.
    const downloads = controller.requestsFor("download-config").length;
    await router.cutPower();
    await router.boot();
    await lab.until("the daemon", async () => (await router.status()).daemon.running);
    expect(await router.belay("sync")).toMatchObject({ code: 1 });
    expect(controller.requestsFor("download-config")).toHaveLength(downloads);
    await expectStillWorking(lab);
  });

  test("when the old uplink works for 2 s after the reload and then dies", async (context) => {
    const lab = await startLab(context, { openwisp: { post_reload_delay: 5 } });
    const { netifd, link } = lab.router;
    netifd.dropDelay = 2000;
    const undone = expectUndone(lab, { ...BASE, ...LOCKOUT });
    await lab.until("the uplink to die", () => !link.up);
    netifd.dropDelay = 0;
    expect(await undone).toMatch(/controller/);
  });

  test.for([
    ["a captive portal's 200", faults.portal(), /portal|not the controller/],
    ["a proxy's 502", faults.errorPage(502), /502/],
  ] as const)("when the probe meets only %s", async ([, fault, cause], context) => {
    const lab = await startLab(context, QUICK);
    const changed = () => lab.router.uci("network.wan.mtu") !== undefined;
    lab.controller.intercept("*", (call, proceed) =>
      changed() ? fault(call, proceed) : proceed(),
    );
    expect(await expectUndone(lab, NEW_MTU)).toMatch(cause);
  });

  test("when it gives the agent a wrong url", async (context) => {
    const lab = await startLab(context, QUICK);
    await expectUndone(lab, agentSettings({ url: `${lab.router.url}/elsewhere` }));
    expect(lab.controller.requestsFor("unknown")[0]?.request.url).toMatch(/^\/elsewhere\//);
  });

  test("when it gives the agent a wrong key", async (context) => {
    const lab = await startLab(context, QUICK);
    expect(await expectUndone(lab, agentSettings({ key: "f".repeat(32) }))).toMatch(/key/);
    expect(lab.controller.requestsFor("register")).toHaveLength(1);
  });

  test("when it replaces the cacert file, although a trusted connection is open", async (context) => {
    const lab = await startLab(context, { ...QUICK, tls: makeCertificates() });
    const wrongAuthority = { ...BASE, "etc/ssl/lab-ca.pem": makeCertificates().ca };
    expect(await expectUndone(lab, wrongAuthority)).toMatch(/certificate/);
  });

  test("by the old deadline, whatever deadline and test it brings", async (context) => {
    const lab = await startLab(context, QUICK);
    await expectUndone(lab, {
      ...agentSettings({ test_config: 0 }),
      ...LOCKOUT,
      "etc/config/belay": section("belay", "main", { confirm_timeout: 600 }),
    });
  });

  test("when test_script fails, although the controller answers", async (context) => {
    const lab = await startLab(context, {
      ...QUICK,
      openwisp: { test_script: "/etc/openwisp/check" },
      start: false,
    });
    lab.router.addHook("check", '! grep -q mtu "$BELAY_ROOT/etc/config/network"');
    await lab.start();
    expect(await expectUndone(lab, NEW_MTU)).toMatch(/test_script|openwisp\/check/);
  });
});

describe.concurrent("a change is kept", () => {
  test("long before the deadline, although wan6 is pending for ever", async (context) => {
    const lab = await startLab(context, { belay: { confirm_timeout: 600 } });
    expect(await lab.push(NEW_MTU)).toMatchObject({ status: "applied" });
    expect(lab.router.calls.all()).toContain("init network reload");
    expect(lab.router.uci("network.wan.mtu")).toBe("1400");
  });

  test("when the uplink returns late, with a countdown meanwhile", async (context) => {
    const lab = await startLab(context, { belay: { confirm_timeout: 30 } });
    const { router } = lab;
    router.netifd.returnDelay = 4000;
    const report = await lab.reportAfter(async () => {
      lab.offer(NEW_MTU);
      await lab.until("the uplink to drop", () => !router.link.up);
      const { pending } = await router.status();
      expect(pending?.secondsLeft).toBeGreaterThan(0);
      expect(pending?.secondsLeft).toBeLessThanOrEqual(30);
    });
    expect(report.status).toBe("applied");
    expect((await router.status()).pending).toBeNull();
  });

  test("and a new interval takes effect after it", async (context) => {
    const lab = await startLab(context, { openwisp: { interval: 600 } });
    const polls = () => lab.controller.requestsFor("checksum").length;
    expect(await lab.push(agentSettings({ interval: 1 }))).toMatchObject({ status: "applied" });
    const seen = polls();
    await lab.until("three polls, unprompted", () => polls() >= seen + 3);
    expect(lab.router.uci("openwisp.http.key")).toBe(lab.controller.device.key);
  });
});
