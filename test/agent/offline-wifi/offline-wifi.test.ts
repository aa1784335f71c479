import { expect, test } from "vitest";
import { applyDelta, commitDelta, parseDelta } from "../../../ubus-bindings/uci/delta.ts";
import { plainReply } from "../../lab/controller/messages.ts";
import {
  BASE,
  HOUR,
  LOCKOUT,
  MINUTE,
  SECOND,
  section,
  startSimulation,
} from "../../lab/sim/simulation.ts";

const WIRELESS = "/etc/config/wireless";
const STAGING = "/tmp/.uci/wireless";
const RULE = "/etc/config/dynapoint";
const iface = (ssid: string, rest = "") =>
  `config wifi-iface\n\toption device 'radio0'\n\toption ssid '${ssid}'\n${rest}`;
const PUBLIC = iface("Public", "\toption dynapoint_rule 'internet'\n");
const HELP = iface("Help", "\toption dynapoint_rule '!internet'\n\toption disabled '1'\n");
const COMMITTED = PUBLIC + HELP + iface("Plain");
const ONLINE = ["Public", "Plain"];
const OFFLINE = ["Help", "Plain"];

async function start(options = {}) {
  const sim = await startSimulation();
  const { router } = sim;
  const { disk, netifd } = router;
  const internet = { status: 200, rounds: 0 };
  const handle = () => {
    internet.rounds++;
    return plainReply(internet.status, "");
  };
  sim.sites.set("probe.example", { server: { handle }, validFrom: 0 });
  /** The SSIDs that were up after each reload, as libuci shows the package to netifd. */
  const loads: string[][] = [];
  const reload = netifd.reload.bind(netifd);
  netifd.reload = () => {
    const delta = parseDelta("wireless", disk.read(STAGING) ?? "");
    const up = applyDelta(router.package("wireless"), delta).sections.filter(
      ({ options }) => options.get("disabled") !== "1",
    );
    loads.push(up.flatMap(({ options }) => options.get("ssid") ?? []));
    reload();
  };
  const configure = async (more = {}) => {
    const hosts = "http://gone.example http://probe.example";
    disk.put(RULE, section("rule", "internet", { hosts, ...more }));
    await nudge();
  };
  const nudge = async () => {
    router.signal("SIGHUP");
    await sim.pass(2 * SECOND);
  };
  const goOffline = async () => {
    internet.status = 503;
    await sim.pass(3 * MINUTE);
  };
  const stage = (line: string) => disk.put(STAGING, `${disk.read(STAGING) ?? ""}${line}\n`);
  const problems = async () => (await router.status()).problems.map(({ message }) => message);
  disk.put(WIRELESS, COMMITTED);
  await configure(options);
  return { sim, router, disk, internet, loads, configure, nudge, goOffline, stage, problems };
}

test("three failed rounds are offline and one good one is online, with no flash write or process", async () => {
  const { sim, router, internet, loads } = await start();
  const written: string[] = [];
  router.hooks.addForFlashChanges(({ path }) => void written.push(path));
  const runs = router.programs.runs.length;
  internet.status = 503;
  await sim.pass(2 * MINUTE);
  expect(loads).toEqual([]);
  await sim.pass(10 * MINUTE);
  expect(loads).toEqual([OFFLINE]);
  internet.status = 302;
  await sim.pass(MINUTE);
  expect(loads).toEqual([OFFLINE, ONLINE]);
  expect(router.disk.read(STAGING)).toBe("");
  expect(written).toEqual([]);
  expect(router.programs.runs).toHaveLength(runs);
});

test("a bouncing link lets the radios come to rest, and a steady one is forgiven", async () => {
  const { sim, internet, loads, goOffline } = await start();
  for (let bounce = 0; bounce < 12; bounce++) {
    internet.status = 503;
    await sim.pass(4 * MINUTE);
    internet.status = 200;
    await sim.pass(70 * SECOND);
  }
  expect(loads).toEqual([OFFLINE, ONLINE, OFFLINE, ONLINE]);
  await sim.pass(HOUR / 2);
  await goOffline();
  expect(loads.slice(4)).toEqual([OFFLINE]);
});

test("a restart keeps the state, and undoes it if the file went meanwhile", async () => {
  const { sim, router, disk, loads, goOffline } = await start();
  await goOffline();
  for (const removed of [false, true]) {
    router.signal("SIGTERM");
    await sim.clock.run(router.daemon.result);
    if (removed) disk.remove(RULE);
    router.startDaemon();
    await sim.pass(5 * MINUTE);
    expect(loads).toEqual(removed ? [OFFLINE, ONLINE] : [OFFLINE]);
  }
  expect(disk.read("/tmp/belay/wifi.json")).toBeUndefined();
});

test.each([
  ["the marks go", WIRELESS, COMMITTED.replace(/.*dynapoint_rule.*\n/g, "")],
  ["the rule goes", RULE, ""],
  ["DynaPoint is installed", "/usr/sbin/dynapoint.lua", ""],
])("the committed state returns and probing ends when %s", async (_, path, text) => {
  const { sim, disk, internet, loads, nudge, goOffline, stage } = await start();
  await goOffline();
  stage("wireless.other=wifi-device");
  disk.put(path, text);
  await nudge();
  expect(loads).toEqual([OFFLINE, ONLINE]);
  expect(disk.read(STAGING)).toBe("wireless.other=wifi-device\n");
  const { rounds } = internet;
  await sim.pass(5 * MINUTE);
  expect(internet.rounds).toBe(rounds);
});

test("diff, doctor and guard see nothing of a switch", async () => {
  const { router, goOffline } = await start({ add_hostname_to_ssid: 1 });
  const look = async () => [
    await router.belay("diff", "--json"),
    await router.belay("guard"),
    /staged/.test((await router.belay("doctor", "--json")).stdout),
  ];
  const before = await look();
  await goOffline();
  expect(router.disk.read(STAGING)).toContain("Help_lab-router");
  expect(await look()).toEqual(before);
});

test.each([[[]], [["--", "/sbin/uci", "commit"]]])(
  "guard %j commits a person's change alone, and keeps the offline network up",
  async (args) => {
    const { sim, router, disk, loads, goOffline, stage } = await start();
    router.programs.define("/sbin/uci", {
      effect() {
        const texts = { config: `${disk.read(WIRELESS)}`, delta: `${disk.read(STAGING)}` };
        disk.put(WIRELESS, commitDelta("wireless", texts).config);
        disk.put(STAGING, "");
      },
    });
    await goOffline();
    stage("wireless.other=wifi-device");
    expect((await router.belay("guard", ...args)).code).toBe(0);
    await sim.pass(5 * SECOND);
    expect((await router.belay("confirm")).code).toBe(0);
    await sim.pass(MINUTE);
    const delta = "wireless.other=wifi-device\n";
    expect(disk.read(WIRELESS)).toBe(commitDelta("wireless", { config: COMMITTED, delta }).config);
    expect(loads.length).toBeGreaterThan(1);
    expect(loads).toEqual(loads.map(() => OFFLINE));
  },
);

test("switches follow anonymous sections through a change and its rollback", async () => {
  const { sim, router, disk, loads, goOffline } = await start();
  await goOffline();
  router.programs.define("/bin/edit", {
    effect: () => disk.put(WIRELESS, iface("Uplink") + COMMITTED),
  });
  await router.belay("guard", "--", "/bin/edit");
  await sim.pass(5 * SECOND);
  expect(loads.at(-1)).toEqual(["Uplink", ...OFFLINE]);
  await sim.pass(5 * MINUTE);
  expect(disk.read(WIRELESS)).toBe(COMMITTED);
  expect(loads.slice(2)).toEqual(loads.slice(2).map(() => OFFLINE));
  expect(loads.length).toBeGreaterThan(2);
  expect(disk.list("/tmp/belay/set-aside")).not.toContain("wireless");
});

test("an apply neither commits a switch nor sets it aside", async () => {
  const { sim, router, disk, loads, goOffline } = await start();
  await goOffline();
  const added = section("wifi-iface", "added", { ssid: "New", dynapoint_rule: "internet" });
  expect((await sim.push({ ...BASE, "etc/config/wireless": added })).status).toBe("applied");
  await sim.pass(5 * SECOND);
  expect(loads).toEqual(loads.map(() => OFFLINE));
  expect(disk.read(WIRELESS)?.match(/disabled.*/g)).toEqual(["disabled '1'"]);
  expect(router.log()).not.toContain("set aside");
});

test("an outage that a change on trial causes switches nothing", async () => {
  const { sim, disk, loads } = await start({ interval: 20 });
  expect((await sim.push({ ...BASE, ...LOCKOUT })).status).toBe("error");
  await sim.pass(MINUTE);
  expect(loads).toEqual([ONLINE, ONLINE]);
  expect(disk.read(STAGING) ?? "").toBe("");
});

test("a switch waits for staged network changes, and for netifd", async () => {
  const { router, disk, loads, nudge, goOffline, problems } = await start();
  disk.put("/tmp/.uci/network", "network.wan.proto='none'\n");
  await goOffline();
  expect(await problems()).toEqual([expect.stringContaining("staged changes to network")]);
  disk.put("/tmp/.uci/network", "");
  router.bus.running = false;
  await nudge();
  expect(await problems()).toEqual([expect.stringContaining("could not reload netifd")]);
  expect(loads).toEqual([]);
  router.bus.running = true;
  await nudge();
  expect([loads, await problems()]).toEqual([[OFFLINE], []]);
});

test("a person's revert is put right, and their commit does not double the hostname", async () => {
  const { disk, internet, sim, loads, nudge, goOffline } = await start({ add_hostname_to_ssid: 1 });
  const named = ["Help_lab-router", "Plain"];
  await goOffline();
  disk.put(STAGING, "");
  await nudge();
  const texts = { config: COMMITTED, delta: `${disk.read(STAGING)}` };
  disk.put(WIRELESS, commitDelta("wireless", texts).config);
  disk.put(STAGING, "");
  await nudge();
  internet.status = 200;
  await sim.pass(MINUTE);
  expect(loads).toEqual([named, named, named, ONLINE]);
});

test("the hostname is cut so that the SSID fits 32 bytes", async () => {
  const { disk, loads, goOffline } = await start({ add_hostname_to_ssid: 1 });
  disk.put(WIRELESS, HELP.replace("Help", "é".repeat(14)));
  await goOffline();
  expect(loads).toEqual([[`${"é".repeat(14)}_lab`]]);
});

test("with use_curl any status is an answer", async () => {
  const { loads, goOffline } = await start({ use_curl: 1 });
  await goOffline();
  expect(loads).toEqual([]);
});

test("bad options are named, and a damaged file leaves the radios alone", async () => {
  const { disk, loads, configure, nudge, goOffline, problems } = await start({ interval: "soon" });
  expect(await problems()).toEqual([expect.stringContaining('option interval is "soon"')]);
  await goOffline();
  disk.put(RULE, "config rule 'internet\n");
  await nudge();
  expect(await problems()).toEqual([expect.stringContaining("dynapoint, line 1")]);
  expect(loads).toEqual([OFFLINE]);
  disk.put(WIRELESS, COMMITTED.replace("'internet'", "'inet'"));
  await configure({ hosts: "example.com" });
  expect(await problems()).toEqual([
    expect.stringContaining("must be a list of http or https URLs"),
    expect.stringContaining("dynapoint_rule must be internet or !internet"),
  ]);
  expect(loads).toEqual([OFFLINE, ONLINE]);
});
