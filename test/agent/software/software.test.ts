import { describe, expect, test } from "vitest";
import { planDeclared } from "../../../agent/declared/plan.ts";
import { applyTask } from "../../../agent/local/apply.ts";
import { describeStep } from "../../../agent/plan/describe.ts";
import type { TargetSoftware } from "../../../agent/plan/target.ts";
import { openSession } from "../../../agent/session.ts";
import { readSettings } from "../../../agent/settings/read.ts";
import { formatRecord, readHead } from "../../../agent/store/record.ts";
import { tryRunLock } from "../../../agent/store/run-folder.ts";
import { transact } from "../../../agent/transaction/transact.ts";
import { parseUci } from "../../../ubus-bindings/uci/parse.ts";
import { MINUTE, SECOND, Simulation } from "../../lab/sim/simulation.ts";
import { SimSoftware } from "../../lab/sim/software.ts";

const DEFAULTS = "config web 'main'\n\toption port '80'\n\toption home '/www'\n";
const FEED = {
  web: { needs: ["libweb"], files: { "/etc/config/web": DEFAULTS, "/etc/web.conf": "stock" } },
  libweb: {},
  "web-admin": { needs: ["web"] },
  ppp: {},
  "wpad-basic": { conflicts: "wpad-mesh" },
  "wpad-mesh": { conflicts: "wpad-basic" },
  belay: { needs: ["libcurl4"] },
};
const STOCK = ["belay", "libcurl4", "ppp", "wpad-basic"];
const SWAP = { install: ["wpad-mesh"], remove: ["wpad-basic"] };
const WEB = { install: ["web"] };

/** A document that also sets up the web server, if it installs that. */
function documentOf(software: TargetSoftware) {
  const hasWeb = software.install?.includes("web");
  const uci = parseUci("web", "config web 'main'\n\toption port '8080'\n");
  const packages = new Map(hasWeb ? [["web", { uci }]] : []);
  const files = new Map(hasWeb ? [["/etc/web.conf", { content: "mine", mode: 0o644 }]] : []);
  return { target: { packages, files }, belay: { software } } as Parameters<typeof applyTask>[0];
}

describe.each(["opkg", "apk"] as const)("with %s", (manager) => {
  async function start(has = STOCK) {
    const sim = new Simulation();
    const router = sim.addRouter();
    router.disk.remove("/etc/config/openwisp");
    const software = new SimSoftware(router, manager, FEED, has);
    router.programs.define("/sbin/wifi");
    router.boot();
    await sim.pass(20 * SECOND);
    const progress = () => JSON.parse(router.disk.read("/tmp/belay/progress.json") ?? "{}");
    /** Hands the change to a worker, and gives that. */
    const begin = (wanted: TargetSoftware) => {
      router.disk.remove("/tmp/belay/progress.json");
      const job = { id: 1, task: applyTask(documentOf(wanted), false) };
      router.disk.put("/tmp/belay/job.json", JSON.stringify(job));
      return router.spawn(["countdown"]);
    };
    const apply = async (wanted: TargetSoftware) => {
      const worker = begin(wanted);
      await sim.until("the countdown", () => progress().state);
      return worker;
    };
    const keep = async (wanted: TargetSoftware) => {
      await apply(wanted);
      expect(await router.belay("confirm")).toMatchObject({ code: 0 });
      await sim.pass(5 * SECOND);
    };
    const plan = async (wanted: TargetSoftware) => {
      let steps: string[] = [];
      const { result } = router.spawn([], async (launch) => {
        const world = launch.open(undefined);
        const { settings } = readSettings((path) => world.files.read(path));
        steps = planDeclared(world, documentOf(wanted), settings).plan.steps.map(describeStep);
        return 0;
      });
      await sim.clock.run(result);
      return steps;
    };
    const installed = () => [...software.installed].sort();
    const problems = async () =>
      (await router.status()).problems.filter(({ code }) => code.startsWith("software"));
    return { sim, router, software, progress, begin, apply, keep, plan, installed, problems };
  }

  test("planning shows the steps that are needed, and starts no process", async () => {
    const { plan, software } = await start();
    const wanted = { install: ["wpad-mesh", "ppp"], remove: ["wpad-basic", "absent"] };
    expect(await plan(wanted)).toEqual(["uninstall wpad-basic", "install wpad-mesh"]);
    expect(software.runs).toEqual([]);
  });

  test("bad names, and removals that would break belay or the router, are refused", async () => {
    const { plan } = await start();
    for (const name of [
      "--force-depends",
      "a b",
      "a;b",
      "lib*",
      "../a",
      "a.ipk",
      "a=1",
      "",
      "a\n",
    ]) {
      await expect(plan({ install: [name] })).rejects.toThrow("is not the name of a package");
    }
    for (const name of ["belay", "busybox", "netifd", "opkg"]) {
      await expect(plan({ remove: [name] })).rejects.toThrow("belay or the router needs it");
    }
    await expect(plan({ remove: ["libcurl4"] })).rejects.toThrow("belay needs it");
    await expect(plan({ install: ["ppp"], remove: ["ppp"] })).rejects.toThrow("both");
  });

  test("settings merge with the defaults that a package brings", async () => {
    const { router, keep, plan, problems } = await start();
    await keep(WEB);
    expect([router.uci("web.main.port"), router.uci("web.main.home")]).toEqual(["8080", "/www"]);
    expect(router.disk.read("/etc/web.conf")).toBe("mine");
    expect([await plan(WEB), await problems()]).toEqual([[], []]);
    expect(router.disk.list("/tmp/belay/software")).toEqual([]);
  });

  test("a source's own part of the record outlasts the second plan", async () => {
    const { sim, router } = await start();
    const applied = { generation: 1, uuid: "static", checksum: "abc", firmware: "f" };
    const { result } = router.spawn([], async (launch) => {
      const world = launch.open(undefined);
      const { settings } = readSettings((path) => world.files.read(path));
      const { change, plan } = planDeclared(world, documentOf(WEB), settings);
      const record = formatRecord({ generation: 1, source: "controller", applied }, plan.ledger);
      const lock = tryRunLock(world.files, "transaction");
      await transact(openSession(world), { ...change, record }, { settings, unproven: true });
      lock?.release();
      return 0;
    });
    await sim.clock.run(result);
    expect(readHead(router.disk)).toMatchObject({
      source: "controller",
      applied,
      packages: ["web"],
    });
  });

  test("what the document drops goes back, and what was there before stays", async () => {
    const { keep, installed, plan } = await start();
    await keep({ install: ["wpad-mesh", "ppp"], remove: ["wpad-basic"] });
    expect(installed()).toEqual(["belay", "libcurl4", "ppp", "wpad-mesh"]);
    await keep({});
    expect([installed(), await plan({})]).toEqual([STOCK, []]);
  });

  test("a dropped package stays while another needs it", async () => {
    const { keep, plan } = await start();
    await keep({ install: ["libweb"] });
    await keep({ install: ["libweb", "web"] });
    expect(await plan(WEB)).toEqual([]);
  });

  test("a package is removed after those that need it", async () => {
    const { keep, installed } = await start([...STOCK, "libweb", "web", "web-admin"]);
    await keep({ remove: ["libweb", "web", "web-admin"] });
    expect(installed()).toEqual(STOCK);
  });

  test("a rollback takes out the package, its dependencies and its settings", async () => {
    const { sim, router, apply, installed } = await start();
    const before = router.disk.contents();
    await apply(WEB);
    expect(installed()).toContain("libweb");
    await sim.pass(3 * MINUTE);
    expect([installed(), router.disk.contents()]).toEqual([STOCK, before]);
  });

  test("a rollback sets a person's edits aside, and nothing that the change wrote", async () => {
    const { sim, router, software, begin, progress } = await start();
    const edit = (name: string) => router.disk.put(`/etc/config/${name}`, "config by 'hand'\n");
    begin(WEB);
    await sim.until("the snapshot", () => router.disk.stat("/etc/belay/software"));
    expect(software.installed.has("web")).toBe(false);
    edit("system");
    await sim.until("the countdown", () => progress().state);
    edit("mine");
    await sim.pass(3 * MINUTE);
    expect(router.disk.list("/tmp/belay/set-aside")).toEqual(["mine.edited", "system.edited"]);
  });

  test("a swap that cuts the uplink is made and undone offline", async () => {
    const { sim, router, software, begin, installed, progress, problems } = await start();
    begin(SWAP);
    await sim.until("the removal", () => !software.installed.has("wpad-basic"));
    software.online = false;
    await sim.until("the countdown", () => progress().state);
    expect(installed()).toContain("wpad-mesh");
    await sim.pass(3 * MINUTE);
    expect([installed(), await problems()]).toEqual([STOCK, []]);
    expect(router.programs.runs.at(-1)?.line).toBe("/sbin/wifi");
  });

  test.each([
    [{ install: ["misspelt"], remove: ["ppp"] }, STOCK, "misspelt failed with exit code 255"],
    [{ remove: ["homemade"] }, ["homemade"], "no copy to put back"],
  ])("nothing changes when a download fails: %j", async (wanted, has, message) => {
    const { apply, progress, installed } = await start(has);
    await apply(wanted);
    expect(progress().problem.message).toContain(message);
    expect(installed()).toEqual(has);
  });

  test("a manager that hangs is ended, and what it had done is undone", async () => {
    const { software, apply, progress, installed } = await start();
    software.hangs = /^(install \S+|add \S+ \S+) wpad-mesh$/;
    await apply(SWAP);
    expect(progress().problem.message).toContain("did not finish in time");
    expect(installed()).toEqual(STOCK);
  });

  test("an undo that hangs does not hold up the files, is reported, and is tried again", async () => {
    const { sim, router, software, apply, progress, installed, problems } = await start();
    await apply(WEB);
    software.hangs = /^(remove|del)/;
    await sim.pass(125 * SECOND);
    expect([router.phase, router.disk.read("/etc/config/web")]).toEqual(["idle", undefined]);
    await sim.until("the outcome", () => progress().problem);
    expect(progress().problem.message).toMatch(/rolled back, but .* web removed.* in time/);
    expect(await problems()).toMatchObject([{ code: "software-not-undone" }]);
    software.hangs = undefined;
    await sim.until("the undo", () => !router.disk.stat("/etc/belay/software"));
    expect([installed(), await problems()]).toEqual([STOCK, []]);
  });

  test("after a power cut the files go back at boot, and the software once online", async () => {
    const { sim, router, software, apply, installed, problems, plan } = await start();
    await apply({ ...SWAP, install: ["wpad-mesh", "web"] });
    router.cutPower();
    software.online = false;
    const runs = software.runs.length;
    await sim.clock.run(router.boot().result);
    expect([router.disk.read("/etc/config/web"), software.runs.length]).toEqual([undefined, runs]);
    await sim.pass(10 * MINUTE);
    expect(installed()).toContain("wpad-mesh");
    expect((await problems())[0].message).toContain("wpad-basic installed");
    expect(await plan({})).toContain("install wpad-basic");
    software.online = true;
    await sim.until("the undo", () => !router.disk.stat("/etc/belay/software"));
    expect(installed()).toEqual(STOCK);
  });

  test("a later change that wants the software cancels its undo", async () => {
    const { sim, router, software, apply, keep, installed, plan } = await start();
    await apply(SWAP);
    router.cutPower();
    software.online = false;
    router.boot();
    await sim.pass(MINUTE);
    await apply(SWAP);
    software.online = true;
    await sim.pass(60 * MINUTE);
    expect(installed()).toContain("wpad-mesh");
    expect(await plan({})).toEqual(["uninstall wpad-mesh", "install wpad-basic"]);
    await keep({});
  });

  test("the daemon undoes the work of a manager that outlived a killed worker", async () => {
    const { sim, router, software, begin, installed } = await start();
    const worker = begin({ install: ["wpad-mesh"], remove: ["wpad-basic"] });
    await sim.until("the removal", () => /^(remove|del)/.test(software.runs.at(-1) ?? ""));
    worker.kill();
    await sim.pass(2 * SECOND);
    expect(installed()).not.toContain("wpad-basic");
    await sim.until("the undo", () => !router.disk.stat("/etc/belay/software"));
    expect(installed()).toEqual(STOCK);
  });

  test.runIf(manager === "opkg")("a power cut at any sync leaves all old or all new", async () => {
    const outcomes = new Set<boolean>();
    for (let cutAt = 1, wasCut = true; wasCut; cutAt++) {
      const { sim, router, begin, progress, installed } = await start();
      const before = router.disk.contents();
      let syncs = 0;
      router.hooks.add(
        ({ name }) => void (name === "sync" && ++syncs === cutAt && router.cutPower()),
      );
      begin(WEB);
      await sim.until("the countdown", () => !router.isOn || progress().state);
      if (router.isOn) await router.belay("confirm");
      await sim.pass(5 * SECOND);
      wasCut = !router.isOn;
      if (!wasCut) break;
      router.boot();
      await sim.pass(MINUTE);
      const isNew = installed().includes("web");
      outcomes.add(isNew);
      if (isNew) expect(router.uci("web.main.port")).toBe("8080");
      else expect(router.uci("web.main.port"), `cut ${cutAt}`).toBeUndefined();
      if (!isNew && !installed().includes("libweb")) expect(router.disk.contents()).toEqual(before);
    }
    expect(outcomes.size).toBe(2);
  });
});
