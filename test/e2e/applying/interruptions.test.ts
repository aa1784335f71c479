import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { promisify } from "node:util";
import { expect, test, vi } from "vitest";
import { BASE, faults, hostname, type Lab, LOCKOUT, startLab } from "../../lab/lab.ts";
import { expectProblem, expectStillWorking } from "./expectations.ts";

// These mostly wait on the daemon's timers.
vi.setConfig({ maxConcurrency: 8 });

const PATIENT = { belay: { confirm_timeout: 600 } };

async function lockOut(lab: Lab): Promise<void> {
  lab.offer({ ...hostname("unconfirmed"), ...LOCKOUT });
  await lab.until("the link to drop", () => !lab.router.link.up);
}

test.concurrent("a change stopped between two writes is undone at the next start", async (context) => {
  const lab = await startLab(context);
  const { router } = lab;
  const files = router.contents();
  const paths = Array.from({ length: 600 }, (_, index) => `etc/many/${1000 + index}`);
  // A shell loop notices the first file sooner than a busy Node would.
  const watch = 'until [ -e "$1" ]; do :; done; kill -KILL "$2"';
  const args = ["-c", watch, "sh", router.path("/etc/many/1000"), String(router.daemon.pid)];
  lab.offer({ ...BASE, ...Object.fromEntries(paths.map((path) => [path, "new"])) });
  await lab.until("the download", () => lab.controller.requestsFor("download-config").length > 1);
  await promisify(execFile)("sh", args, { timeout: 20_000 });
  await router.daemon.result;
  expect(readdirSync(router.path("/etc/many")).length).toBeLessThan(paths.length);

  const report = await lab.reportAfter(() => router.startDaemon());
  expect(report).toMatchObject({
    status: "error",
    reason: expect.stringMatching(/stopped|interrupt/),
  });
  expect(router.contents()).toEqual(files);
  await expectStillWorking(lab);
});

test.concurrent("after a kill on the same boot, recovery reloads as well", async (context) => {
  const lab = await startLab(context, PATIENT);
  const { router } = lab;
  const files = router.contents();
  await lockOut(lab);
  router.daemon.kill();
  await router.daemon.result;
  expect(await lab.reportAfter(() => router.startDaemon())).toMatchObject({ status: "error" });
  expect(router.contents()).toEqual(files);
});

test.concurrent("after a power cut, recovery restores the files and runs nothing", async (context) => {
  const lab = await startLab(context, PATIENT);
  const { router } = lab;
  const files = router.contents();
  await lockOut(lab);
  await router.cutPower();
  const calls = router.calls.all();
  expect(await router.recover()).toMatchObject({ code: 0 });
  expect(router.contents()).toEqual(files);
  expect(router.calls.all()).toEqual(calls);

  await router.startServices();
  const report = await lab.reportAfter(() => router.startDaemon());
  expect(report).toMatchObject({ status: "error", reason: expect.stringMatching(/power/) });
});

test.concurrent("recover leaves a change alone while its daemon lives", async (context) => {
  const lab = await startLab(context, PATIENT);
  await lockOut(lab);
  await lab.router.belay("recover");
  expect(lab.router.uci("network.wan.proto")).toBe("static");
  expect(lab.router.hasJournal).toBe(true);
});

test.concurrent("SIGTERM undoes an unconfirmed change before the daemon ends", async (context) => {
  const lab = await startLab(context, PATIENT);
  const { router } = lab;
  const files = router.contents();
  await lockOut(lab);
  expect(await router.stopDaemon()).toMatchObject({ code: 0 });
  expect(router.contents()).toEqual(files);
  expect(router.hasJournal).toBe(false);
  await lab.until("the link to return", () => router.link.up);
});

test.concurrent("a lost report is sent again, and nothing is applied again", async (context) => {
  const lab = await startLab(context);
  const { router, controller } = lab;
  controller.intercept("report-status", faults.lostRequest(), 2);
  expect(await lab.push(hostname("once"))).toMatchObject({ status: "applied" });
  expect(controller.requestsFor("download-config")).toHaveLength(2);
  expect(router.calls.of("event")).toEqual(["system", "wireless", "system"]);
});

test.concurrent("an unsent report survives a power cut", async (context) => {
  const lab = await startLab(context);
  const { router, controller } = lab;
  const cure = controller.intercept("report-status", faults.errorPage(502));
  lab.offer(hostname("once"));
  await lab.until("a failed report", () => controller.requestsFor("report-status").length > 1);
  await router.cutPower();
  cure();
  expect(await lab.reportAfter(() => router.boot())).toMatchObject({ status: "applied" });
  expect(controller.requestsFor("download-config")).toHaveLength(2);
});

test.concurrent("damaged settings leave the daemon on the ones it had, and status names the line", async (context) => {
  const lab = await startLab(context);
  const { router } = lab;
  const sound = router.read("/etc/config/openwisp");
  const line = sound.split("\n").length;
  router.write("/etc/config/openwisp", `${sound}\toption tags 'it's'\n`);
  const files = router.contents();
  router.signal("SIGHUP");
  await expectProblem(lab, new RegExp(`openwisp(:|.*line )${line}\\b|line ${line}\\b.*openwisp`));
  await lab.poll();
  await lab.poll();
  expect(router.contents()).toEqual(files);

  router.write("/etc/config/openwisp", sound);
  await expectStillWorking(lab);
});
