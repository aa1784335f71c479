import { readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "vitest";
import { hostname, type Lab, LOCKOUT, section, startLab } from "../lab/lab.ts";
import type { Fingerprint } from "../lab/router/disk.ts";
import type { Router } from "../lab/router/router.ts";
import {
  afterReboot,
  BUSYBOX,
  installProgram,
  runBootScript,
} from "../packaging/files/boot-script.ts";
import { expectStillWorking } from "./applying/expectations.ts";

const PATIENT = { belay: { confirm_timeout: 600 } };
const PROGRAM = "/usr/sbin/belay";
const BUNDLE = "/usr/sbin/belay.js";
const HANGS = "#!/bin/sh\ntrap '' TERM\nexec sleep 600\n";

const DAMAGE: Record<string, (router: Router) => void> = {
  "the bundle is cut short": (router) => truncateSync(router.path(BUNDLE), 50_000),
  "the program is missing": (router) => router.remove(PROGRAM),
  "the program is empty, and so exits with 0": (router) => truncateSync(router.path(PROGRAM)),
  "the program hangs": (router) => router.write(PROGRAM, HANGS, 0o755),
};

/** Gives the router's contents from before the change. */
async function lockOut(lab: Lab): Promise<Fingerprint> {
  const files = lab.router.contents();
  const added = { "etc/config/added": section("a", "b", {}), "etc/added/file": "added" };
  lab.offer({ ...hostname("unconfirmed"), ...LOCKOUT, ...added });
  await lab.until("the link to drop", () => !lab.router.link.up);
  return files;
}

describe.skipIf(!BUSYBOX).concurrent("after a power cut in mid-change", () => {
  test.for(Object.keys(DAMAGE))("the router comes back although %s", async (damage, context) => {
    const { expect } = context;
    const lab = await startLab(context, PATIENT);
    const { router } = lab;
    const files = await lockOut(lab);
    await router.cutPower();
    installProgram(router);
    DAMAGE[damage](router);

    const { code, stderr } = await runBootScript(router, { prelude: "RECOVER_DEADLINE=3" });
    expect({ code, stderr }).toEqual({ code: 0, stderr: expect.stringMatching(/script does/) });
    if (damage.includes("hangs")) expect(stderr).toMatch(/killed/);
    router.remove("/usr");
    expect(router.contents()).toEqual(files);
    await router.startServices();
    expect(router.link.up).toBe(true);

    // Mending belay may take weeks, and what people change meanwhile must stay.
    router.write("/etc/config/added", section("edited", "since", {}));
    const report = await lab.reportAfter(() => router.startDaemon());
    expect(report).toMatchObject({ status: "error", reason: expect.stringMatching(/power/) });
    expect(router.uci("added.since")).toBe("edited");
    expect(readdirSync(router.path("/etc/belay")).join()).not.toMatch(/journal|snapshot|undone/);
    await expectStillWorking(lab);
  });

  test("the boot script alone undoes whatever a guarded command had done", async (context) => {
    const { expect } = context;
    const { router } = await startLab(context, { ...PATIENT, start: false });
    const edit = `#!/bin/sh
cd "$BELAY_ROOT/etc/config"
echo >>network; echo >added; rm dhcp; chmod 600 system
touch ../../tmp/edited
while [ -e ../../tmp/edited ]; do sleep 0.1; done
exit 1
`;
    router.write("/usr/bin/edit", edit, 0o755);
    const files = router.contents();
    const guard = router.belay("guard", "--", "/usr/bin/edit");
    await router.until("the edits", () => router.exists("/tmp/edited"));
    const rebooted = afterReboot(router, join(router.folder, "rebooted"));
    router.remove("/tmp/edited");
    await guard;

    expect(rebooted.contents()).not.toEqual(files);
    expect(await runBootScript(rebooted)).toMatchObject({ code: 0 });
    expect(rebooted.contents()).toEqual(files);
  });

  test("the boot script leaves the work to a sound belay", async (context) => {
    const { expect } = context;
    const lab = await startLab(context, PATIENT);
    const { router } = lab;
    installProgram(router);
    const files = await lockOut(lab);
    await router.cutPower();
    const { code, stdout, stderr } = await runBootScript(router);
    expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringMatching(/rolled back/) });
    expect(stderr).not.toContain("belay-recover:");
    expect(router.contents()).toEqual(files);
    expect(router.hasJournal).toBe(false);
  });
});

test.concurrent("a daemon that is killed in mid-change and respawned brings the router back", async (context) => {
  const { expect } = context;
  const lab = await startLab(context, PATIENT);
  const { router } = lab;
  const files = await lockOut(lab);
  // As the OOM killer does: this process alone, on a router that stays up.
  router.signal("SIGKILL");
  await router.daemon.result;
  expect(router.link.up).toBe(false);

  const report = await lab.reportAfter(() => router.startDaemon());
  expect(report).toMatchObject({ status: "error", reason: expect.stringMatching(/stopped/) });
  expect(router.contents()).toEqual(files);
  await expectStillWorking(lab);
});
