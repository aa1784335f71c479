// The commands, as a person or a script at the router's shell meets them.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { COMMANDS } from "../../agent/cli/commands.ts";
import { faults, freshLab, hostname, LOCKOUT } from "../lab/lab.ts";
import { programPath, Run } from "../lab/router/program.ts";
import { describeShared, sharedRows } from "../lab/shared-data.ts";

const SECRET = "lab-secret";
const ISO_TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);
const UNJOINED = { url: undefined, shared_secret: undefined, interval: 600 };

test.concurrent("status counts an unconfirmed change down, and recover undoes it", async (context) => {
  const lab = await freshLab(context, { belay: { confirm_timeout: 60 } });
  const { router, controller } = lab;
  const recover = async () => JSON.parse((await router.belay("recover", "--json")).stdout).outcome;
  expect(await router.belay("recover")).toMatchObject({ code: 0, stdout: "Nothing to recover.\n" });
  await router.sync();
  router.configure({ test_config: 1 });
  const files = router.contents();

  controller.serve(LOCKOUT);
  router.spawn(["sync"]);
  const left = await lab.until(
    "a countdown",
    async () => (await router.status()).pending?.secondsLeft,
  );
  expect(left).toBeGreaterThan(40);
  expect(left).toBeLessThanOrEqual(60);
  expect((await router.belay("status")).stdout).toMatch(/Unconfirmed .* rolled back in \d+ s/);
  expect(await recover()).toBe("in-progress");

  await router.cutPower();
  await lab.problem("unrecovered");
  expect(await recover()).toBe("restored");
  expect(router.contents()).toEqual(files);
  expect(await router.status()).toMatchObject({
    pending: null,
    lastChange: { outcome: "rolled-back" },
  });
});

test.concurrent("join makes the settings file, and joining again changes nothing", async (context) => {
  const { router, controller } = await freshLab(context);
  router.remove("/etc/config/openwisp");
  const first = await router.belay("join", router.url, SECRET);
  const { uuid, name } = controller.device;
  expect(first.code).toBe(0);
  expect(first.stdout).toContain(`Registered with ${router.url} as new device ${name}, id ${uuid}`);
  expect(first.stdout).toContain("The daemon is not running");
  expect(router.mode("/etc/config/openwisp")).toBe(0o600);
  expect(router.read("/etc/config/openwisp")).not.toContain(SECRET);

  const flash = router.fingerprint();
  const again = await router.belay("join", router.url, SECRET, "--json");
  const joined = { url: router.url, uuid, hostname: name, isNew: false, daemonRunning: false };
  expect(JSON.parse(again.stdout)).toEqual(joined);
  expect(router.fingerprint()).toEqual(flash);
  expect(controller.devices).toHaveLength(1);
});

test.concurrent("join with a bad secret says why, and never costs the router its identity", async (context) => {
  const { router } = await freshLab(context, { openwisp: UNJOINED });
  const refused = await router.belay("join", router.url, "mistyped");
  expect(refused).toMatchObject({ code: 1, stdout: "" });
  expect(refused.stderr).toMatch(/403.*unrecognized secret.*\nCheck the shared secret/);
  expect(refused.stderr).not.toContain("mistyped");

  expect((await router.belay("join", router.url, SECRET)).code).toBe(0);
  const flash = router.fingerprint();
  const { code, stdout } = await router.belay("join", router.url, "mistyped", "--json");
  expect(code).toBe(1);
  expect(JSON.parse(stdout).problem).toEqual({
    code: "registration-refused",
    message: expect.stringContaining("keeps its former controller"),
    cure: expect.any(String),
  });
  expect(router.fingerprint()).toEqual(flash);
});

test.concurrent("join without a secret moves a router only to a controller that knows it", async (context) => {
  const { router, server, controller } = await freshLab(context, { openwisp: UNJOINED });
  expect(await router.belay("join", router.url)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("the shared secret is missing"),
  });
  await router.belay("join", router.url, SECRET);
  expect((await router.belay("join", `${server.url}/elsewhere`)).code).toBe(1);
  expect(router.uci("openwisp.http.url")).toBe(router.url);
  expect((await router.belay("join", server.url)).code).toBe(0);
  expect(router.uci("openwisp.http.url")).toBe(server.url);
  expect(controller.requestsFor("register")).toHaveLength(1);
});

test.concurrent("join takes a URL as people type it, or offers the corrected one", async (context) => {
  const { router } = await freshLab(context, { openwisp: UNJOINED });
  const { url } = router;
  const bare = url.replace("http://", "");
  const flash = router.fingerprint();
  for (const [typed, offer] of [
    [bare, `https://${bare}`],
    [`http:/${bare}/admin/`, url],
  ]) {
    const { code, stderr } = await router.belay("join", typed, SECRET);
    expect([code, stderr]).toEqual([1, expect.stringContaining(`did you mean ${offer}?`)]);
  }
  const swapped = await router.belay("join", "0123456789abcdefSECRET", url);
  expect([swapped.code, swapped.stderr]).toEqual([1, expect.not.stringMatching(/0123456789/)]);
  expect(router.fingerprint()).toEqual(flash);

  for (const ending of [
    "/",
    " \r",
    "/controller",
    "/controller/",
    "/admin/",
    "/admin/login/?next=/",
  ]) {
    expect((await router.belay("join", ` ${url}${ending}`, `${SECRET}\r`)).code, ending).toBe(0);
    expect(router.uci("openwisp.http.url")).toBe(url);
  }
});

test.concurrent("join wakes a running daemon, also for a move to another controller", async (context) => {
  const lab = await freshLab(context, { openwisp: UNJOINED });
  const other = await freshLab(context, { secret: "other-secret", serve: hostname("moved") });
  const { router } = lab;
  router.startDaemon();
  await lab.problem("not-joined");
  await lab.reportAfter(async () => {
    const { stdout } = await router.belay("join", router.url, SECRET);
    expect(stdout).toContain("The daemon is fetching its configuration");
  });
  expect(lab.controller.requestsFor("register")).toHaveLength(1);

  expect((await router.belay("join", other.server.url, "other-secret")).code).toBe(0);
  await lab.until("a report to the other controller", () => other.controller.reports[0]);
  expect(router.uci("system.system.hostname")).toBe("moved");
});

test.concurrent("a device that is deleted and joins again reports on the same configuration", async (context) => {
  const { router, controller } = await freshLab(context);
  await router.sync();
  const { uuid } = controller.delete();
  expect((await router.belay("join", router.url, SECRET)).code).toBe(0);
  await router.sync();
  expect(controller.device.uuid).not.toBe(uuid);
  expect(controller.device.status).toBe("applied");
});

test.concurrent("status tells a router's story, and writes nothing", async (context) => {
  const lab = await freshLab(context, { openwisp: UNJOINED });
  const { router, controller } = lab;
  const flash = router.fingerprint();
  expect(await router.belay("status")).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/belay join URL SECRET.*not registered.*not running/s),
  });
  expect(router.fingerprint()).toEqual(flash);

  await router.belay("join", router.url, SECRET);
  await lab.reportAfter(() => router.startDaemon());
  await router.sync();
  const { checksum } = controller;
  expect(await router.status()).toEqual({
    daemon: { running: true, pid: router.daemon.pid },
    controller: { url: router.url, uuid: controller.device.uuid, registered: true },
    lastContact: ISO_TIME,
    lastChange: { time: ISO_TIME, source: "controller", outcome: "applied", checksum },
    checksum,
    pending: null,
    staged: null,
    problems: [],
  });

  await lab.push({ "etc/config/system": "config system 'unclosed\n" });
  await router.stopDaemon();
  expect(await router.status()).toMatchObject({
    daemon: { running: false, pid: null },
    lastChange: { outcome: "refused", checksum: controller.checksum },
    checksum,
    problems: [{ code: "bad-uci" }],
  });
  expect((await router.belay("status")).stdout).toMatch(
    /Problem .*\[bad-uci\]\n +Correct that line/,
  );
});

test.concurrent.for(["with", "without"])(
  "sync gives each outcome %s the daemon",
  async (mode, context) => {
    const lab = await freshLab(context, { openwisp: { interval: 600 } });
    const { router, controller } = lab;
    if (mode === "with") await lab.reportAfter(() => router.startDaemon());
    else await router.sync();
    expect(await router.belay("sync")).toMatchObject({
      code: 0,
      stdout: "The configuration is up to date.\n",
    });
    expect(await router.sync("--force")).toEqual({ code: 0, outcome: "applied", problem: null });

    controller.serve(hostname("synced"));
    expect(await router.belay("sync")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("applied"),
    });
    expect(router.uci("system.system.hostname")).toBe("synced");

    controller.serve({ "etc/config/system": "config system 'unclosed\n" });
    expect(await router.sync()).toMatchObject({
      code: 1,
      outcome: "failed",
      problem: { code: "bad-uci" },
    });
    expect(await router.belay("sync")).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringMatching(/system.*line 1/),
    });
    expect(controller.reports.map(({ status }) => status)).toEqual([
      "applied",
      "applied",
      "applied",
      "error",
    ]);
  },
);

test.concurrent("sync finishes the work itself when the daemon dies under it", async (context) => {
  const lab = await freshLab(context, { openwisp: { interval: 600 } });
  const { router, controller } = lab;
  await lab.reportAfter(() => router.startDaemon());
  await router.sync();
  controller.serve(hostname("orphan"));
  controller.intercept("checksum", faults.hang(), 1);
  const sync = router.sync();
  await lab.until("the poll", () => controller.requests.some(({ outcome }) => outcome === "hang"));
  router.daemon.kill();
  expect(await sync).toMatchObject({ code: 0, outcome: "applied" });
});

test.concurrent("a second daemon is refused, and names the first", async (context) => {
  const lab = await freshLab(context);
  const { router } = lab;
  await lab.reportAfter(() => router.startDaemon());
  expect(await router.belay("daemon")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`already running, as process ${router.daemon.pid}`),
  });
  expect(router.daemon.running).toBe(true);
});

test.concurrent("health prints a sample and sends nothing", async (context) => {
  const { router, controller } = await freshLab(context);
  for (const flags of [[], ["--json"]]) {
    const { code, stdout } = await router.belay("health", ...flags);
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      type: "DeviceMonitoring",
      general: { hostname: "OpenWrt" },
      interfaces: expect.arrayContaining([expect.objectContaining({ name: "eth1" })]),
    });
  }
  expect(controller.requests).toEqual([]);
});

test.concurrent("export prints the sound packages, and names a damaged or missing one", async (context) => {
  const { router } = await freshLab(context, { ubus: false });
  router.remove("/etc/config");
  router.write("/etc/config/a", "config one first\n list __proto__ x\n");
  router.write("/etc/config/b", "config two\n option key 'it's'\n");
  router.write("/etc/config/c", "config three\n");
  expect(await router.belay("export", "--uci")).toMatchObject({
    code: 1,
    stdout:
      "package a\n\nconfig one 'first'\n\tlist __proto__ 'x'\n\npackage c\n\nconfig three\n\n",
    stderr: expect.stringContaining("/etc/config/b, line 2"),
  });
  const { stdout } = await router.belay("export", "--uci", "a", "--json");
  const options = { ["__proto__"]: ["x"] };
  expect(JSON.parse(stdout)).toEqual({
    packages: [
      { name: "a", sections: [{ type: "one", name: "first", anonymous: false, options }] },
    ],
  });
  for (const name of ["d", "../openwrt_release"]) {
    const missing = await router.belay("export", "--uci", name, "--json");
    expect([missing.code, JSON.parse(missing.stdout).problem.code]).toEqual([1, "not-found"]);
  }
});

for (const [file, every] of [
  ["data/uci/real-configs.jsonl", 1],
  ["data/uci/parse.jsonl", 5],
] as const) {
  describeShared(`export --uci on ${file}`, file, () => {
    const isBinary = (row) => "input_base64" in row;
    const bytesOf = (row, field) =>
      field in row ? Buffer.from(row[field]) : Buffer.from(row[`${field}_base64`], "base64");

    test("prints the real uci's bytes, or refuses as it does", async (context) => {
      const { router } = await freshLab(context, { ubus: false });
      for (const row of sharedRows(file).filter((row, at) => at % every === 0 || isBinary(row))) {
        router.write(`/etc/config/${row.package}`, bytesOf(row, "input"));
        const args = ["export", "--uci", row.package, "--root", router.root];
        const { status, stdout } = spawnSync(programPath(), args, { encoding: "latin1" });
        const expected = row.ok ? [0, bytesOf(row, "export").toString("latin1")] : [1, ""];
        expect([status, stdout], row.name).toEqual(expected);
      }
    });
  });
}

test.concurrent("--help lists every command, and each has examples", async (context) => {
  const { router } = await freshLab(context, { ubus: false });
  const general = await router.belay("--help");
  expect(general).toMatchObject({ code: 0, stderr: "" });
  expect(await router.belay()).toMatchObject({ code: 2, stdout: "", stderr: general.stdout });
  expect(general.stdout).not.toContain("\n  countdown ");
  for (const { name } of COMMANDS.filter(({ internal }) => !internal)) {
    expect(general.stdout).toMatch(new RegExp(`^  ${name} `, "m"));
    const { code, stdout } = await router.belay(name, "--help");
    expect(code).toBe(0);
    expect(stdout).toMatch(new RegExp(`^Usage: belay ${name}.*Examples:\n  belay ${name}`, "s"));
  }
  expect((await router.belay("--version")).stdout).toMatch(/^belay \d+\.\d+\.\d+\n$/);
});

test.concurrent("wrong usage exits with 2, names the mistake and does nothing", async (context) => {
  const { router, controller } = await freshLab(context);
  for (const [args, mistake] of [
    [["stauts"], 'no command "stauts"'],
    [["sync", "--forse"], "unknown option --forse"],
    [["sync", "now"], "sync takes no arguments"],
    [["join"], "join needs its URL"],
  ] as const) {
    const stderr = expect.stringMatching(new RegExp(`${mistake}.*\nTry .*--help`));
    expect(await router.belay(...args)).toMatchObject({ code: 2, stdout: "", stderr });
  }
  expect(controller.requests).toEqual([]);
});

test.concurrent("BELAY_ROOT names the router, and --root overrides it", async (context) => {
  const { router } = await freshLab(context, { ubus: false });
  const status = (BELAY_ROOT: string, ...flags: string[]) =>
    new Run(["status", ...flags], { env: { BELAY_ROOT } }).result;
  const missing = `${router.folder}/missing`;
  expect((await status(router.root)).stdout).toContain(router.url);
  expect((await status(missing, `--root=${router.root}`)).stdout).toContain(router.url);
  expect(await status(missing)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(missing),
  });
});
