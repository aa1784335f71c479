import { symlinkSync } from "node:fs";
import { expect, type TestContext, test } from "vitest";
import { freshLab, hostname, LOCKOUT, section, startLab } from "../lab/lab.ts";
import { processField } from "../lab/router/program.ts";

const EDIT = `printf "\\nconfig route 'mine'\\n\\toption target '10.9.0.0/16'\\n" >>"$BELAY_ROOT/etc/config/network"`;

/** A router with no daemon, which has never met a controller, and has a program `edit`. */
async function standalone(context: TestContext, body = EDIT) {
  const { router } = await freshLab(context);
  router.remove("/etc/config/openwisp");
  router.write("/usr/bin/edit", `#!/bin/sh\n${body}\n`, 0o755);
  return { router, original: router.contents() };
}

test.concurrent("a guarded change stays once it is confirmed", async (context) => {
  const { router } = await standalone(context);
  const guarded = await router.belay("guard", "--timeout", "30", "--", "edit");
  expect(guarded).toMatchObject({ code: 0, stdout: expect.stringContaining("within 30 s") });
  expect((await router.status()).pending).toMatchObject({ source: "guard" });
  await router.until("the reload", () => router.reloads().includes("network"));

  expect(await router.belay("confirm")).toMatchObject({ code: 0 });
  expect(router.uci("network.mine.target")).toBe("10.9.0.0/16");
  expect(await router.belay("confirm")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("no change"),
  });
  const { stdout } = await router.belay("history");
  expect(stdout).toMatch(/^1\* .* guard +applied +network\n0 .* initial/m);
});

test.concurrent("it is undone at the deadline, new files too, with no daemon", async (context) => {
  const { router, original } = await standalone(
    context,
    `${EDIT}; echo >"$BELAY_ROOT/etc/config/extra"`,
  );
  await router.belay("guard", "--timeout", "2", "--", "/usr/bin/edit");
  expect(router.exists("/etc/config/extra")).toBe(true);
  await router.until("the rollback", () => !router.hasJournal);
  expect(router.contents()).toEqual(original);
  expect(router.read("/tmp/belay/set-aside/network.edited")).toContain("'mine'");
  await router.until("the history", async () => (await router.status()).lastChange);
  expect((await router.status()).lastChange).toMatchObject({
    source: "guard",
    outcome: "rolled-back",
  });
});

test.concurrent("the countdown outlives the session that is lost during the reload", async (context) => {
  const { router } = await standalone(context);
  router.addHook("pre-reload-hook", "sleep 1");
  const original = router.contents();
  const session = router.spawn(["guard", "--timeout", "2", "--", "edit"]);
  await router.until("the hook", () =>
    router.calls.all().some((call) => String(call).includes("pre-reload")),
  );
  process.kill(-Number(session.pid), "SIGHUP");
  process.kill(-Number(session.pid), "SIGKILL");
  await router.until("the countdown", async () => (await router.status()).pending?.secondsLeft);
  await router.until("the rollback", () => !router.hasJournal);
  expect(router.contents()).toEqual(original);
});

test.concurrent("a reboot undoes it, even one in mid-command", async (context) => {
  const { router, original } = await standalone(
    context,
    `${EDIT}; echo >"$BELAY_ROOT/etc/config/extra"; sleep 60`,
  );
  router.spawn(["guard", "--timeout", "60", "--", "edit"]);
  await router.until("the edit", () => router.exists("/etc/config/extra"));
  await router.cutPower();
  expect(await router.recover()).toMatchObject({ code: 0 });
  expect(router.contents()).toEqual(original);
});

test.concurrent.for([
  ["fails", `${EDIT}; exit 3`, /exit code 3/],
  ["hangs", `${EDIT}; exec sleep 60`, /did not end within 2 s/],
  ["breaks a file", `echo "option x 'y" >>"$BELAY_ROOT/etc/config/network"`, /network, line \d+/],
] as const)("a command that %s is undone at once", async ([, body, cause], context) => {
  const { router, original } = await standalone(context, body);
  const result = await router.belay("guard", "--timeout", "2", "--", "edit");
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(cause) });
  expect(router.contents()).toEqual(original);
  expect(router.hasJournal).toBe(false);
});

test.concurrent("the command has the caller's streams, and the machine's programs are never run", async (context) => {
  const { router } = await standalone(context, 'read -r line; echo "got $line $1"');
  const result = await router.spawn(["guard", "--", "edit", "$(x) y"], { input: "typed\n" }).result;
  expect(result.stdout).toMatch(/^got typed \$\(x\) y\nThe command changed nothing/);
  expect(router.hasJournal).toBe(false);
  expect(await router.belay("guard", "--", "true")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("no program"),
  });
});

test.concurrent("with no command it commits the staged changes, and rollback undoes them", async (context) => {
  const { router, original } = await standalone(context);
  expect((await router.belay("guard")).stdout).toBe("No uci change is staged.\n");
  router.write("/tmp/.uci/network", "network.lan.ipaddr='10.0.0.1'\n");
  const { stdout } = await router.belay("guard", "--json", "--timeout", "30");
  expect(JSON.parse(stdout)).toEqual({ outcome: "pending", secondsLeft: 30 });
  expect(router.uci("network.lan.ipaddr")).toBe("10.0.0.1");
  expect(router.read("/tmp/.uci/network")).toBe("");

  expect(await router.belay("rollback")).toMatchObject({ code: 0 });
  expect(router.contents()).toEqual(original);
});

test.concurrent("one change at a time, and the daemon undoes a guard whose process died", async (context) => {
  const lab = await startLab(context);
  const { router } = lab;
  router.write("/usr/bin/edit", `#!/bin/sh\n${EDIT}\n`, 0o755);
  await router.belay("guard", "--timeout", "60", "--", "edit");
  expect(await router.belay("guard", "--", "edit")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("unconfirmed"),
  });
  lab.controller.serve(hostname("must-wait"));
  expect(await router.sync()).toMatchObject({ code: 1, problem: { code: "busy" } });

  router.killCountdown();
  await lab.until("the rollback", () => !router.hasJournal);
  expect(router.read("/etc/config/network")).not.toContain("mine");
  expect(await router.sync()).toMatchObject({ code: 0 });
});

test.concurrent("a person can undo the controller's pending change, and it is not tried again", async (context) => {
  const lab = await startLab(context, { belay: { confirm_timeout: 60 } });
  const original = lab.router.contents();
  const report = await lab.reportAfter(async () => {
    lab.offer(LOCKOUT);
    await lab.until("the countdown", async () => (await lab.router.status()).pending?.secondsLeft);
    expect(await lab.router.belay("rollback")).toMatchObject({ code: 0 });
  });
  expect(report.reason).toMatch(/asked for a rollback.*will not try this one again/);
  expect(lab.router.contents()).toEqual(original);
});

test.concurrent("rollback N returns to a generation, and holds until the controller changes", async (context) => {
  const lab = await startLab(context);
  const { router } = lab;
  await lab.push({
    ...hostname("second"),
    "etc/config/extra": section("a", "b", { c: 1 }),
    "etc/motd": "hi\n",
  });
  expect(await router.belay("rollback", "1")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("generation 3"),
  });
  expect(router.uci("system.system.hostname")).toBe("lab-router");
  expect([router.exists("/etc/config/extra"), router.exists("/etc/motd")]).toEqual([false, false]);

  expect(await router.sync()).toMatchObject({ outcome: "unchanged" });
  expect(await router.sync("--force")).toMatchObject({ outcome: "applied" });
  expect(router.uci("system.system.hostname")).toBe("second");
  expect(await router.belay("rollback", "9")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("0, 1, 2, 3, 4"),
  });
  expect((await router.belay("rollback", "x")).code).toBe(2);
});

test.concurrent("what the command only staged is committed and guarded too", async (context) => {
  const stage = `mkdir -p "$BELAY_ROOT/tmp/.uci"; echo "network.lan.ipaddr='10.0.0.1'" >"$BELAY_ROOT/tmp/.uci/network"; exit $1`;
  const { router, original } = await standalone(context, stage);
  expect((await router.belay("guard", "--", "edit", "1")).code).toBe(1);
  expect(router.read("/tmp/.uci/network")).toBe("");
  await router.until("the reload", () => router.reloads().includes("network"));

  expect((await router.belay("guard", "--", "edit", "0")).stdout).toContain("belay confirm");
  expect(router.uci("network.lan.ipaddr")).toBe("10.0.0.1");
  await router.belay("rollback");
  expect(router.contents()).toEqual(original);
});

test.concurrent("nothing that a failed command started outlives the rollback", async (context) => {
  const body = `sleep 60 >/dev/null 2>&1 & echo $! >"$BELAY_ROOT/tmp/pid"; echo new >"$BELAY_ROOT/etc/config/extra.txt"; exit 1`;
  const { router } = await standalone(context, body);
  expect((await router.belay("guard", "--", "edit")).code).toBe(1);
  // A zombie that nobody has reaped yet has no memory left.
  expect(processField(Number(router.read("/tmp/pid")), 23) ?? 0).toBe(0);
  expect(router.read("/tmp/belay/set-aside/extra.txt.edited")).toBe("new\n");
});

test.concurrent("a change cannot be confirmed before it has been made", async (context) => {
  const { router, original } = await standalone(context, `${EDIT}; exec sleep 60`);
  const guarded = router.spawn(["guard", "--timeout", "60", "--", "edit"]);
  await router.until("the edit", () => router.read("/etc/config/network").includes("mine"));
  expect(await router.belay("confirm")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("still being made"),
  });
  expect((await router.belay("rollback")).code).toBe(0);
  expect((await guarded.result).code).toBe(1);
  expect(router.contents()).toEqual(original);
});

test.concurrent("a link in /etc/config is named, and no command is run", async (context) => {
  const { router } = await standalone(context);
  symlinkSync("network", router.path("/etc/config/linked"));
  expect(await router.belay("guard", "--", "edit")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("linked is a link"),
  });
  expect(router.read("/etc/config/network")).not.toContain("mine");
});
