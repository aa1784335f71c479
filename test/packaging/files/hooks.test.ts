import { describe, expect, test } from "vitest";
import { writeNote } from "../../../agent/store/run-folder.ts";
import { BASE, freshLab } from "../../lab/lab.ts";
import { MemoryFiles } from "../../lab/memory-files.ts";
import { shellWord } from "../../lab/router/calls.ts";
import { BUSYBOX, runAsh, shipped } from "./ash.ts";

describe.skipIf(!BUSYBOX)("the hooks that OpenWrt sources", () => {
  test("NTP prompts a poll only when it has set a clock that failed TLS", async (context) => {
    const { router } = await freshLab(context);
    router.write("/etc/init.d/belay", '#!/bin/sh\necho "$1"\n', 0o755);
    const hook = shellWord(shipped("/etc/hotplug.d/ntp/25-belay"));
    const event = (action) => runAsh(router, [`ACTION=${action}`, `. ${hook}`]);
    const publish = (code) => {
      const files = new MemoryFiles();
      writeNote(files, "daemon", { problems: [{ code, message: "" }] });
      router.write("/tmp/belay/daemon.json", files.read("/tmp/belay/daemon.json"));
    };
    const quiet = { code: 0, stdout: "", stderr: "" };

    expect(await event("stratum")).toMatchObject(quiet);
    publish("not-joined");
    expect(await event("stratum")).toMatchObject(quiet);
    publish("clock-wrong");
    for (const action of ["periodic", "unsync"]) expect(await event(action)).toMatchObject(quiet);
    for (const action of ["step", "stratum"]) expect((await event(action)).stdout).toBe("poll\n");
  });

  test("sysupgrade keeps, once each, the files on flash that belay installed", async (context) => {
    const { router, controller } = await freshLab(context);
    const list = async () => {
      router.write("/tmp/list", "/etc/listed\n");
      const result = await runAsh(router, [
        "stock() { :; }; sysupgrade_init_conffiles=stock",
        `. ${shellWord(shipped("/lib/upgrade/belay.sh"))}`,
        'for hook in $sysupgrade_init_conffiles; do $hook "$BELAY_ROOT/tmp/list" || exit; done',
      ]);
      expect(result).toMatchObject({ code: 0, stdout: "", stderr: "" });
      return router.read("/tmp/list").trimEnd().split("\n").sort();
    };
    expect(await list()).toEqual(["/etc/listed"]);

    const kept = ["/etc/listed", "/etc/replaced", "/etc/x509/a *$(b) é.pem", "/usr/bin/tool"];
    router.write("/etc/replaced", '{"path":"/etc/bystander"}');
    router.write("/etc/bystander", "");
    const paths = [...kept, "/tmp/in-ram", "/etc/deleted"];
    controller.serve({ ...BASE, ...Object.fromEntries(paths.map((path) => [path.slice(1), "x"])) });
    expect(await router.sync()).toMatchObject({ outcome: "applied" });
    router.remove("/etc/deleted");
    expect(await list()).toEqual(kept);
  });
});
