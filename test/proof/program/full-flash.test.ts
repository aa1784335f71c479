import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { OPENWISP_CHECKSUM, STATE_FOLDER } from "../../../agent/store/paths.ts";
import { LOCKOUT, startLab } from "../../lab/lab.ts";
import { NO_PAUSE, runBootScript } from "../../packaging/files/boot-script.ts";
import { FIRST, GOOD, optionsFor, prepare, stateOf } from "./scene.ts";
import { SmallFlash } from "./small-flash.ts";

/** It adds no file, so undoing it frees no space before the old bytes must be written. */
const BARE_LOCKOUT = { ...FIRST, ...LOCKOUT };
const SMALL_FILES = Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`etc/small/${n}`, "small"]));

async function onSmallFlash(context, change, options = {}) {
  const lab = await startLab(context, { ...optionsFor(change), ...options });
  const old = await prepare(lab, change);
  const flash = new SmallFlash(lab.router);
  context.onTestFinished(async () => {
    await lab.router.cutPower();
    flash.unmount();
  });
  return { lab, router: lab.router, old, flash };
}

function expectNew({ router, controller }) {
  expect(stateOf(router).recorded).toBe(controller.checksum);
  expect(router.uci("system.system.hostname")).toBe("changed");
  expect(router.uci("added.main.on")).toBe("1");
  expect(router.mode("/etc/new/folder/script")).toBe(0o755);
  expect(router.exists("/etc/dropped")).toBe(false);
  expect(controller.device.status).toBe("applied");
}

function expectTidy(router) {
  expect(readdirSync(router.path(STATE_FOLDER)).join()).not.toMatch(/journal|snapshot|next|belay/);
}

describe("a good change, with little space free", () => {
  const endings = new Set();

  // A tmpfs spends a page on each small file, more than belay's estimate. So some amounts pass
  // the check, and run out in the middle of the writes.
  const amounts = Array.from({ length: 17 }, (_, pages) => pages * 4);
  test.concurrent.for(amounts)("%i kB: it is wholly in or wholly out", async (free, context) => {
    const { lab, router, old, flash } = await onSmallFlash(context, GOOD);
    lab.controller.serve({ ...GOOD, ...SMALL_FILES });
    flash.fill(free * 1024);
    const { status, reason } = await lab.reportAfter(() => router.startDaemon());
    endings.add(status === "applied" ? status : /needed/.test(reason) ? "refused" : "ran out");
    if (status !== "applied") {
      expect(reason).toMatch(/full/);
      expect(stateOf(router)).toEqual(old);
      expectTidy(router);
      flash.empty();
      router.signal("SIGUSR1");
      await lab.until("the change", () => lab.controller.device.status === "applied");
    }
    expectNew(lab);
    for (const path of Object.keys(SMALL_FILES)) expect(router.read(path)).toBe("small");
    expect(router.read(OPENWISP_CHECKSUM).trim()).toBe(lab.controller.checksum);
    expectTidy(router);
  });

  test("those amounts reach every ending", () => {
    expect([...endings].sort()).toEqual(["applied", "ran out", "refused"]);
  });
});

describe.concurrent("the flash fills up during the countdown", () => {
  async function fillInCountdown(context, change, options = {}) {
    const scene = await onSmallFlash(context, change, options);
    const { lab, router, flash } = scene;
    router.startDaemon();
    await lab.until("the reload", () => /reload (network|system)/.test(router.log()));
    flash.fill();
    expect({ free: flash.free, pending: router.hasJournal }).toEqual({ free: 0, pending: true });
    return scene;
  }

  test("a good change is confirmed and reported", async (context) => {
    const { lab, router } = await fillInCountdown(context, GOOD);
    await lab.until("the report", () => lab.controller.device.status !== "modified");
    await lab.settle();
    expectNew(lab);
    expect(router.read(OPENWISP_CHECKSUM).trim()).toBe(lab.controller.checksum);
    expectTidy(router);
  });

  test("a lockout is undone and reported, though every freed page is taken", async (context) => {
    const { lab, router, old, flash } = await fillInCountdown(context, BARE_LOCKOUT);
    const hog = setInterval(() => flash.free > 0 && flash.fill(), 1);
    context.onTestFinished(() => clearInterval(hog));
    await lab.until("the report", () => lab.controller.device.status !== "modified", 60_000);
    expect(lab.controller.reports.at(-1)).toMatchObject({
      status: "error",
      reason: expect.stringMatching(/rolled back/),
    });
    expect(stateOf(router)).toEqual(old);
    expectTidy(router);
  });

  test.for([
    ["belay recover", (router) => router.recover()],
    ["the boot script alone", (router) => runBootScript(router, { prelude: NO_PAUSE })],
  ])("after a power cut, %s undoes a lockout", async ([, recover], context) => {
    const patient = { belay: { confirm_timeout: 600 } };
    const { lab, router, old } = await fillInCountdown(context, BARE_LOCKOUT, patient);
    await router.cutPower();
    const { code, stderr } = await recover(router);
    expect(code, stderr).toBe(0);
    expect(stateOf(router)).toEqual(old);

    await router.startServices();
    const report = await lab.reportAfter(() => router.startDaemon());
    expect(report).toMatchObject({ status: "error", reason: expect.stringMatching(/power/) });
    expect(stateOf(router)).toEqual(old);
  });
});
