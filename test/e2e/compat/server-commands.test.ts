/** The command lines are those of OpenWISP's SSH connector and firmware upgrader. */
import { describe, expect, type TestContext, test } from "vitest";
import { freshLab, hostname, type Lab, type LabOptions } from "../../lab/lab.ts";
import { findBusybox } from "../../packaging/files/busybox.ts";
import { installOldNames } from "./installed.ts";
import { canIsolate, openSsh, type Ssh } from "./ssh.ts";

const busybox = await findBusybox();
if (!canIsolate) console.warn("The server's SSH commands are skipped: unshare is not allowed.");

const VERSION = "(openwisp-config --version || openwisp_config --version) 2>/dev/null";
const PUSH = `OW_CONFIG_PID=$(ps | grep openwisp | grep config | grep -v "grep" | awk '{print $1}'); kill -SIGUSR1 $OW_CONFIG_PID`;
const SERVICES = ["openwisp_config", "openwisp-config", "openwisp-monitoring"];
const DONE = { code: 0, output: "" };

/** Stands in for belay's init script and procd together. */
const SERVICE = `#!/bin/sh
pid=$BELAY_ROOT/tmp/service.pid
running() { [ -e "$pid" ] && kill -0 "$(cat "$pid")" 2>/dev/null; }
start() { running || { belay daemon >/dev/null 2>>"$BELAY_ROOT/tmp/log" & echo $! >"$pid"; }; }
stop() { ! running || kill "$(cat "$pid")"; while running; do sleep 0.05; done; }
restart() { stop; start; }
reload() { kill -HUP "$(cat "$pid")"; }
[ "$1" = running ] || echo "$1" >>"$BELAY_ROOT/tmp/actions"
"$1"
`;

async function managed(context: TestContext, options: LabOptions = {}): Promise<[Lab, Ssh]> {
  const lab = await freshLab(context, { ...options, openwisp: { interval: 3600 } });
  installOldNames(lab.router);
  lab.router.write("/etc/init.d/belay", SERVICE, 0o755);
  const ssh = await openSsh(lab.router, busybox ?? "");
  context.onTestFinished(() => ssh.close());
  // As postinst does.
  for (const name of ["belay", ...SERVICES]) await ssh.exec(`/etc/init.d/${name} start`);
  await reports(lab, 1);
  return [lab, ssh];
}

/** Waits for the reports to number this many, and for the daemon to finish that change. */
async function reports(lab: Lab, count: number): Promise<string[]> {
  const { controller, router } = lab;
  const isOver = (): boolean =>
    controller.reports.length >= count && !router.exists("/tmp/openwisp/applying_conf");
  await lab.until(`report ${count}`, isOver);
  return controller.reports.map(({ status }) => status);
}

async function daemons(ssh: Ssh): Promise<string[]> {
  return (await ssh.exec("ps")).output.match(/^ *\d+(?= .*belay daemon)/gm) ?? [];
}

describe.skipIf(!busybox || !canIsolate).concurrent("what the server runs over SSH", () => {
  test("a push finds a modern version and makes the one daemon poll", async (context) => {
    const [lab, ssh] = await managed(context);
    expect(await ssh.exec(VERSION)).toEqual({ code: 0, output: "openwisp-config 1.3.0\n" });
    expect(await daemons(ssh)).toHaveLength(1);
    lab.controller.serve(hostname("pushed"));
    expect(await ssh.exec(PUSH)).toEqual(DONE);
    expect(await reports(lab, 2)).toEqual(["applied", "applied"]);
    expect(lab.router.uci("system.system.hostname")).toBe("pushed");

    expect((await ssh.exec("openwisp_config --force-update")).code).toBe(0);
    await reports(lab, 3);
    lab.router.remove("/tmp/openwisp/checksum");
    await ssh.exec(PUSH);
    await reports(lab, 4);
    expect(lab.router.read("/tmp/openwisp/checksum")).toBe(`${lab.controller.checksum}\n`);
    expect(lab.router.exists("/tmp/openwisp/monitoring-bootup")).toBe(true);
    expect((await ssh.exec("openwisp-config")).output).toContain("already running");
  });

  test("a firmware upgrade stops and starts the services, and gets a fresh apply", async (context) => {
    const [lab, ssh] = await managed(context);
    const all = async (action: string): Promise<void> => {
      for (const path of SERVICES.map((name) => `/etc/init.d/${name}`)) {
        expect((await ssh.exec(`test -f ${path} && ${path} ${action}`)).code).toBe(0);
      }
    };
    expect(lab.router.uci("openwisp.http.uuid")).toBe(lab.controller.device.uuid);
    await all("stop");
    expect(await daemons(ssh)).toEqual([]);
    expect((await ssh.exec(PUSH)).code).not.toBe(0);
    expect((await ssh.exec("openwisp-config --force-update")).code).toBe(1);

    expect(await ssh.exec("rm /etc/openwisp/checksum 2> /dev/null")).toEqual(DONE);
    await all("start");
    expect(await reports(lab, 2)).toEqual(["applied", "applied"]);
    expect(await daemons(ssh)).toHaveLength(1);
    expect(lab.router.read("/etc/openwisp/checksum")).toBe(`${lab.controller.checksum}\n`);
    expect(lab.controller.devices).toHaveLength(1);
  });

  test("only a person's restart of openwisp-config ends the daemon", async (context) => {
    const [lab, ssh] = await managed(context, { hotplug: true });
    const { router, controller } = lab;
    const before = await daemons(ssh);
    const calls = `for name in ${SERVICES.join(" ")}; do for action in stop start restart; do
      "$BELAY_ROOT/etc/init.d/$name" $action; done; done`;
    router.addHook("post-reload-hook", `${calls}\necho >"$BELAY_ROOT/tmp/hooked"`);
    const late = `[ "$ACTION" = end-of-cycle ] && /etc/init.d/openwisp-config restart && echo >"$BELAY_ROOT/tmp/late"`;
    router.write("/etc/hotplug.d/openwisp/20-restart", late);
    router.remove("/tmp/actions");
    controller.serve(hostname("hooked"));
    await ssh.exec(PUSH);
    expect(await reports(lab, 2)).toEqual(["applied", "applied"]);
    await lab.until(
      "the scripts",
      () => router.exists("/tmp/hooked") && router.exists("/tmp/late"),
    );
    expect(router.exists("/tmp/actions")).toBe(false);

    await ssh.exec("/etc/init.d/openwisp-monitoring stop; /etc/init.d/openwisp-monitoring restart");
    expect(await daemons(ssh)).toEqual(before);
    await ssh.exec("/etc/init.d/openwisp_config restart");
    expect(router.read("/tmp/actions")).toBe("reload\nrestart\n");
  });

  test("the package's hooks reach the service by its own name only", async (context) => {
    const [{ router }, ssh] = await managed(context);
    const calls = `for name in ${SERVICES.join(" ")}; do for action in enable start disable stop; do
      "$BELAY_ROOT/etc/init.d/$name" $action; done; done; true`;
    const hooks = { "belay.postinst": "", "belay.prerm": "", apk: "export pkgname=belay" };
    router.remove("/tmp/actions");
    for (const [name, start] of Object.entries(hooks)) {
      router.write(`/tmp/${name}`, `${start}\n${calls}\n`);
      expect(await ssh.exec(`sh "$BELAY_ROOT/tmp/${name}" configure`)).toEqual(DONE);
    }
    expect(router.exists("/tmp/actions")).toBe(false);
  });

  test("a push harms neither a guarded editor nor its countdown", async (context) => {
    const [lab, ssh] = await managed(context);
    const { router } = lab;
    const editor = `#!/bin/sh
echo >"$BELAY_ROOT/tmp/editing"
until [ -e "$BELAY_ROOT/tmp/save" ]; do sleep 0.05; done
echo "	option tags 'edited'" >>"$1"
`;
    router.write("/bin/vi", editor, 0o755);
    const guard = ssh.exec("belay guard --timeout 60 -- /bin/vi /etc/config/openwisp");
    await lab.until("the editor", () => router.exists("/tmp/editing"));
    const { output } = await ssh.exec("ps");
    expect(output).toMatch(/belay countdown/);
    expect(output).toMatch(/bin\/sh .*config\/openwisp/);
    await ssh.exec(PUSH);
    router.write("/tmp/save", "");
    expect((await guard).code).toBe(0);
    await ssh.exec(PUSH);
    expect((await ssh.exec("belay confirm")).code).toBe(0);
    expect(router.uci("openwisp.http.tags")).toEqual("edited");
  });

  test("a push does not kill a hook whose name attracts it", async (context) => {
    const [lab, ssh] = await managed(context);
    const { router } = lab;
    const wait = `echo >"$BELAY_ROOT/tmp/in"; until [ -e "$BELAY_ROOT/tmp/go" ]; do sleep 0.05; done`;
    router.addHook("check-config", `${wait}; echo >"$BELAY_ROOT/tmp/out"`);
    router.configure({ pre_reload_hook: "/etc/openwisp/check-config" });
    lab.controller.serve(hostname("checked"));
    await ssh.exec(PUSH);
    await lab.until("the hook", () => router.exists("/tmp/in"));
    expect((await ssh.exec("ps")).output).toMatch(/openwisp\/check-config/);
    await ssh.exec(PUSH);
    router.write("/tmp/go", "");
    await reports(lab, 2);
    expect(router.exists("/tmp/out")).toBe(true);
  });
});
