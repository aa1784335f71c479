import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { JOURNAL, NEXT_RECORD } from "../../../agent/store/paths.ts";
import { temporaryFor } from "../../../agent/store/replace.ts";
import { Lab, startLab } from "../../lab/lab.ts";
import { Run } from "../../lab/router/program.ts";
import { afterReboot, NO_PAUSE, runBootScript } from "../../packaging/files/boot-script.ts";
import {
  BAD,
  changedAs,
  GOOD,
  optionsFor,
  prepare,
  stateOf,
  withoutChecksumFile,
} from "./scene.ts";
import { killSyncAt, recordSync } from "./system-calls.ts";

/** One undisturbed run, which gives the calls to kill at and what the change does. */
async function rehearse(name, change) {
  const lab = await Lab.open(optionsFor(change));
  try {
    const before = await prepare(lab, change);
    const calls = await recordSync(lab.router);
    const after = stateOf(lab.router);
    const renameOf = (path) =>
      calls.findIndex((call) => call.name.startsWith("rename") && call.path === path);
    const [begun, confirmed] = [renameOf(temporaryFor(JOURNAL)), renameOf(NEXT_RECORD)];
    const { status } = lab.controller.device;
    return { name, change, calls, begun, confirmed, status, before, after };
  } finally {
    await lab.close();
  }
}

const [good, bad] = await Promise.all([
  rehearse("a good change", GOOD),
  rehearse("a lockout", BAD),
]);
const toNew = changedAs(good.before, good.after);

test("undisturbed, the good change is confirmed and the lockout is undone", () => {
  expect(good.status).toBe("applied");
  expect(good.after.files).toHaveProperty(["/etc/new/folder/script"]);
  expect(good.after.files).not.toHaveProperty(["/etc/dropped"]);
  expect(good.begun).toBeGreaterThan(0);
  expect(good.confirmed).toBeGreaterThan(good.begun);
  expect(bad).toMatchObject({ status: "error", confirmed: -1, after: bad.before });
  expect(bad.begun).toBeGreaterThan(0);
});

for (const { name, change, calls, begun, confirmed } of [good, bad]) {
  describe.concurrent(`${name}, killed at each of its ${calls.length} calls`, () => {
    for (const [index, call] of calls.entries()) {
      test(`${index + 1}: ${call.name} ${call.path}`, async (context) => {
        const { expect } = context;
        const lab = await startLab(context, optionsFor(change));
        const { router, controller } = lab;
        const old = await prepare(lab, change);
        await killSyncAt(router, call);
        const isConfirmed = confirmed >= 0 && index > confirmed;
        const decided = isConfirmed ? toNew(old) : old;

        const rebooted = afterReboot(router, join(router.folder, "rebooted"));
        const recovery = await new Run(["recover", "--root", rebooted.root], {}).result;
        expect(recovery.code, recovery.stderr).toBe(0);
        expect(stateOf(rebooted), "after a reboot").toEqual(decided);

        const broken = afterReboot(router, join(router.folder, "broken"));
        const script = await runBootScript(broken, { prelude: NO_PAUSE });
        expect(script.code, script.stderr).toBe(0);
        expect(withoutChecksumFile(stateOf(broken)), "after a reboot without belay").toEqual(
          withoutChecksumFile(decided),
        );

        // A change that had not begun is simply made by the next process.
        const stays = isConfirmed || (change === GOOD && index <= begun);
        const requests = controller.requests.length;
        router.startDaemon();
        await lab.until("the daemon to call", () => controller.requests.length > requests, 60_000);
        await lab.until("the report", () => controller.device.status !== "modified", 60_000);
        await lab.poll();
        expect(await router.stopDaemon()).toMatchObject({ code: 0 });
        expect(stateOf(router), "after a respawn").toEqual(stays ? toNew(old) : old);
        const told = new Set(controller.reports.slice(1).map(({ status }) => status));
        expect([...told]).toEqual([stays ? "applied" : "error"]);
        expect(router.hasJournal).toBe(false);
        expect(router.exists("/tmp/openwisp/applying_conf")).toBe(false);
      });
    }
  });
}
