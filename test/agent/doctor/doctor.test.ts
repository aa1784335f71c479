import { expect, test } from "vitest";
import type { Diagnosis } from "../../../agent/methods/doctor.ts";
import type { SimRouter } from "../../lab/sim/router.ts";
import {
  faults,
  HOUR,
  hostname,
  LOCKOUT,
  SECOND,
  Simulation,
  startSimulation,
} from "../../lab/sim/simulation.ts";

/** The cause's code, and in a few words each check that did not simply pass. */
async function diagnose(router: SimRouter) {
  const { code, stdout } = await router.belay("doctor", "--json");
  const { cause, checks }: Diagnosis = JSON.parse(stdout);
  expect(code).toBe(cause ? 1 : 0);
  const named = (result: string) =>
    checks.flatMap((check) => (check.result === result ? check.name : [])).join(" ");
  const warnings = checks
    .flatMap((check) => check.warnings.map((warning) => warning.code))
    .join(" ");
  return {
    cause: cause?.code,
    message: cause?.message,
    failed: named("failed"),
    skipped: named("skipped"),
    warnings,
  };
}

const set = ({ router }: Simulation, option: string, value: string) => {
  const path = "/etc/config/openwisp";
  router.disk.put(path, `${router.disk.read(path)}\toption ${option} '${value}'\n`);
};
const put = (path: string, text: string) => (sim: Simulation) => sim.router.disk.put(path, text);
const link = (fault: SimRouter["link"]["fault"]) => (sim: Simulation) =>
  Object.assign(sim.router.link, { fault });
const ROUTES = "Iface\tDestination\tGateway\tFlags\tRefCnt\tUse\tMetric\tMask\n";
const LAN_ROUTE = "br-lan\t0001A8C0\t00000000\t0001\t0\t0\t0\t00FFFFFF\t0\t0\t0\n";
const ipv6Default = (device: string) =>
  `${"0".repeat(32)} 00 ${"0".repeat(32)} 00 ${"0".repeat(32)} 00000400 00000001 00000000 00000003 ${device.padStart(8)}\n`;
const kernelRoutes = (ipv4: string, ipv6: string) => (sim: Simulation) => {
  sim.router.bus.running = false;
  put("/proc/net/route", ROUTES + ipv4)(sim);
  put("/proc/net/ipv6_route", ipv6)(sim);
  link("dns")(sim);
};

const FAILURES: [string, (sim: Simulation) => unknown, string, string, string][] = [
  [
    "damaged settings",
    put("/etc/config/openwisp", "config 'x\n"),
    "damaged-config",
    "settings",
    "dns route tls clock controller",
  ],
  ["DNS", link("dns"), "dns-failed", "dns", "route tls controller"],
  [
    "DNS with no route",
    kernelRoutes(LAN_ROUTE, ipv6Default("lo")),
    "no-route",
    "route",
    "dns tls controller",
  ],
  [
    "DNS with an IPv4 route",
    kernelRoutes("wan\t00000000\t0102000A\t0003\t0\t0\t0\t00000000\t0\t0\t0\n", ""),
    "dns-failed",
    "dns",
    "route tls controller",
  ],
  [
    "DNS with an IPv6 route",
    kernelRoutes(LAN_ROUTE, ipv6Default("wan")),
    "dns-failed",
    "dns",
    "route tls controller",
  ],
  ["a refused connection", link("refuse"), "unreachable", "route", "tls controller"],
  ["a bad certificate", link("certificate"), "tls-failed", "tls", "controller"],
  [
    "a clock in the past",
    ({ router }) => Object.assign(router, { clockError: -20_000 * HOUR }),
    "clock-wrong",
    "clock",
    "tls controller",
  ],
  [
    "a portal",
    ({ controller }) => controller.intercept("checksum", faults.portal()),
    "not-controller",
    "controller",
    "",
  ],
  ["a wrong key", (sim) => set(sim, "key", "wrong"), "key-refused", "controller", ""],
  ["a lockout", (sim) => sim.push(LOCKOUT), "lockout", "controller", ""],
  [
    "a RAM overlay",
    put("/proc/mounts", "overlayfs:/tmp/root / overlay rw 0 0\n"),
    "ram-overlay",
    "storage",
    "",
  ],
  [
    "a read-only overlay",
    put("/proc/mounts", "/dev/mtdblock6 /overlay jffs2 ro,noatime 0 0\n"),
    "storage-failed",
    "storage",
    "",
  ],
  ["a full flash", ({ router }) => router.disk.leaveFree(4096), "no-space", "storage", ""],
  [
    "a damaged managed package",
    put("/etc/config/system", "oops\n"),
    "damaged-config",
    "packages",
    "",
  ],
];

test.each(FAILURES)(
  "%s is the cause, and its echoes are skipped",
  async (_, harm, cause, failed, skipped) => {
    const sim = await startSimulation();
    await harm(sim);
    expect(await diagnose(sim.router)).toMatchObject({ cause, failed, skipped });
  },
);

const WARNINGS: [string, (sim: Simulation) => unknown][] = [
  ["", () => undefined],
  ["bad-settings", (sim) => set(sim, "interval", "soon")],
  ["unverified", (sim) => set(sim, "verify_ssl", "0")],
  ["no-space", ({ router }) => router.disk.leaveFree(64 * 1024)],
  ["damaged-config", put("/etc/config/other", "oops\n")],
  ["overridden", put("/tmp/run/uci/network", "")],
  ["staged-changes", put("/tmp/.uci/network", "network.lan.mtu='1400'\n")],
  ["no-ubus", ({ router }) => Object.assign(router.bus, { running: false })],
  ["not-running", ({ router }) => router.daemon.kill()],
  ["lockout", (sim) => sim.push(LOCKOUT).then(() => sim.controller.serve(hostname("next")))],
];

test.each(WARNINGS)("no check fails, with the warnings %j", async (warnings, harm) => {
  const sim = await startSimulation();
  await harm(sim);
  expect(await diagnose(sim.router)).toEqual({ failed: "", skipped: "", warnings });
});

test("the message names a missing cacert, and says when there is no DNS server", async () => {
  const sim = await startSimulation();
  set(sim, "cacert", "/etc/ca.pem");
  expect((await diagnose(sim.router)).message).toBe(
    "cacert names /etc/ca.pem, which does not exist",
  );
  link("dns")(sim);
  sim.router.bus.running = false;
  expect((await diagnose(sim.router)).message).toMatch(/the router has no DNS server$/);
});

test("a change refused for want of room gives that as the cause", async () => {
  const sim = await startSimulation();
  sim.router.disk.leaveFree(8192);
  await sim.push(hostname("next"));
  expect(await diagnose(sim.router)).toMatchObject({ cause: "no-space" });
});

test("an orphaned change goes before the outage that it causes", async () => {
  const sim = await startSimulation();
  const { router } = sim;
  sim.offer(LOCKOUT);
  await sim.until("the uplink to go", () => !router.netifd.hasUplink);
  router.daemon.kill();
  expect(await diagnose(router)).toMatchObject({ cause: "unrecovered", failed: "route storage" });
});

test("it ends within 20 s, whatever the settings allow", async () => {
  const sim = await startSimulation({ openwisp: { connect_timeout: 900, max_time: 900 } });
  sim.controller.intercept("checksum", faults.hang());
  const start = sim.now;
  expect(await diagnose(sim.router)).toMatchObject({ cause: "unreachable" });
  expect(sim.now - start).toBeLessThan(20 * SECOND);
});

test("it never asks for the checksum without the management address", async () => {
  const sim = await startSimulation({ openwisp: { management_interface: "lan" } });
  const asked = () => sim.controller.requestsFor("checksum");
  const before = asked().length;
  await diagnose(sim.router);
  expect(JSON.stringify(asked().slice(before))).toContain("192.168.1.1");
  set(sim, "management_interface", "tun0");
  expect(await diagnose(sim.router)).toEqual({
    failed: "",
    skipped: "controller",
    warnings: "no-management-ip",
  });
  expect(asked()).toHaveLength(before + 1);
});

test("before registration it does not register, and passes on why the daemon could not", async () => {
  const sim = new Simulation();
  const router = sim.addRouter({ openwisp: { shared_secret: "mistyped", bootup_delay: 0 } });
  router.powerOn();
  router.startServices();
  expect(await diagnose(router)).toMatchObject({ cause: "not-joined", failed: "controller" });
  expect(sim.controller.requestsFor("register")).toEqual([]);
  router.startDaemon();
  await sim.pass(20 * SECOND);
  expect(await diagnose(router)).toMatchObject({ cause: "registration-refused" });
});
