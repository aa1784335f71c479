import { mkdirSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { BASE, faults, hostname, LOCKOUT, section, startLab } from "../../lab/lab.ts";

const METRIC = { ...BASE, "etc/config/network": section("interface", "wan", { metric: 5 }) };

test.concurrent("a file in RAM does not hold up the restore after a power cut", async (context) => {
  const lab = await startLab(context);
  const { router } = lab;
  router.write("/tmp/app/x.conf", "old\n");
  lab.offer({ ...BASE, ...LOCKOUT, "tmp/app/x.conf": "new\n" });
  await lab.until("the write", () => router.read("/tmp/app/x.conf") === "new\n");
  await router.cutPower();

  expect((await lab.reportAfter(() => router.boot())).status).toBe("error");
  expect(router.hasJournal).toBe(false);
  expect(router.exists("/tmp/app/x.conf")).toBe(false);
});

test.concurrent("a created file that has become a folder is left alone", async (context) => {
  const lab = await startLab(context);
  const { router } = lab;
  const report = await lab.reportAfter(async () => {
    lab.offer({ ...BASE, ...LOCKOUT, "etc/new": "x" });
    await lab.until("the write", () => router.log().includes("reload network"));
    rmSync(router.path("/etc/new"));
    mkdirSync(router.path("/etc/new/inner"), { recursive: true });
  });
  expect(report.reason).toContain("[lockout]");
  expect(router.hasJournal).toBe(false);
});

test.concurrent("an edit made during the countdown is set aside, not lost", async (context) => {
  const lab = await startLab(context);
  const { router } = lab;
  const original = router.read("/etc/config/network");
  await lab.reportAfter(async () => {
    lab.offer({ ...BASE, ...LOCKOUT });
    await lab.until("the reload", () => router.log().includes("reload network"));
    const live = router.read("/etc/config/network");
    router.write("/etc/config/network", `${live}${section("route", "mine", { target: "x" })}`);
  });
  expect(router.read("/etc/config/network")).toBe(original);
  expect(router.read("/tmp/belay/set-aside/network.edited")).toContain("'mine'");
  expect(router.log()).toContain("edits that are being undone");
});

test.concurrent("a rollback takes staged changes out of force, and spares the change blame", async (context) => {
  const lab = await startLab(context);
  const { router } = lab;
  router.write("/tmp/.uci/network", "network.wan.device='eth9'\n");
  const report = await lab.push({ ...BASE, ...LOCKOUT });
  expect(report.reason).toContain("will be tried again");
  expect(router.read("/tmp/.uci/network")).toBe("");
  expect(router.read("/tmp/belay/set-aside/network")).toBe("network.wan.device='eth9'\n");
});

test.concurrent("a configuration replaced during its trial gets no report", async (context) => {
  const lab = await startLab(context);
  const { router, controller } = lab;
  await lab.reportAfter(async () => {
    lab.offer(METRIC);
    await lab.until("the trial", () => router.hasJournal);
    controller.serve({ ...METRIC, ...hostname("newer") });
  });
  expect(router.read("/etc/config/system")).toContain("'newer'");
});

test.concurrent("an update-info that always fails does not block configuration", async (context) => {
  const lab = await startLab(context, { openwisp: { interval: 1 } });
  lab.controller.intercept("update-info", faults.lostRequest());
  await lab.router.cutPower();
  lab.controller.serve(hostname("after-boot"));
  expect((await lab.reportAfter(() => lab.router.boot())).status).toBe("applied");
  expect(lab.controller.requestsFor("update-info")).not.toEqual([]);
});

test.concurrent("a change is still reported after the record was damaged", async (context) => {
  const lab = await startLab(context);
  await lab.router.stopDaemon();
  lab.router.write("/etc/belay/record", "");
  lab.controller.serve(hostname("afresh"));
  expect((await lab.reportAfter(() => lab.router.startDaemon())).status).toBe("applied");
  expect(lab.router.log()).toContain("record is damaged");
});

test.concurrent("an unreadable settings file spoils only its own settings", async (context) => {
  const lab = await startLab(context);
  await lab.router.stopDaemon();
  rmSync(lab.router.path("/etc/config/belay"));
  mkdirSync(lab.router.path("/etc/config/belay"));
  lab.controller.serve(hostname("regardless"));
  expect((await lab.reportAfter(() => lab.router.startDaemon())).status).toBe("applied");
  expect(await lab.problem("damaged-config")).toContain("/etc/config/belay");
});
