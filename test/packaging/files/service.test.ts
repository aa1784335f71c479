import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { readSettings } from "../../../agent/settings/read.ts";
import { HOMES } from "../../../agent/settings/settings.ts";
import { JOURNAL, nameOf } from "../../../agent/store/paths.ts";
import { shellWord } from "../../lab/router/calls.ts";
import { Disk } from "../../lab/router/disk.ts";
import { BUSYBOX, runAsh, shipped } from "./ash.ts";

const SCRIPT = shipped("/etc/init.d/belay");
const PROGRAM = "/usr/sbin/belay";
const BUNDLE = "/usr/share/belay/belay.js";
const POLL = "send_signal belay * USR1";

/** Stands in for rc.common, procd.sh and uci. It prints what procd would be told. */
const RC_COMMON = `
for name in open_instance close_instance set_param send_signal add_reload_trigger add_raw_trigger
do eval "procd_$name() { echo $name \\"\\$@\\"; }"; done
commands="start stop reload"
extra_command() { commands="$commands $1"; }
uci() { cat "$BELAY_ROOT/uci/$3" 2>/dev/null; }
start() { start_service; service_triggers; service_started; }
stop() { stop_service; echo kill; }
reload() { reload_service; }
run() { case " $commands " in *" $1 "*) "$@" ;; *) return 9 ;; esac; }
. ${shellWord(SCRIPT)}`;

function router(options = {}) {
  const disk = new Disk(fs.mkdtempSync(join(tmpdir(), "belay service-")));
  onTestFinished(() => disk.remove("/"));
  fs.mkdirSync(disk.path("/var/run"), { recursive: true });
  for (const path of [PROGRAM, BUNDLE]) disk.write(path, "old");
  for (const [name, value] of Object.entries(options)) {
    disk.write(`/uci/openwisp.http.${name}`, `${value}\n`);
  }
  return disk;
}

async function service(disk, ...args) {
  const result = await runAsh(disk, [RC_COMMON, `run ${args.map(shellWord).join(" ")}`]);
  expect(result).toMatchObject({ code: 0, stderr: "" });
  return result.stdout.split("\n").filter(Boolean);
}

describe.skipIf(!BUSYBOX)("the init script", () => {
  test("has procd run the daemon for ever, and signal it rather than restart it", async () => {
    const disk = router({ respawn_retry: 5 });
    expect(await service(disk, "start")).toEqual(
      expect.arrayContaining([
        `set_param command ${disk.path(PROGRAM)} daemon`,
        "set_param respawn 3600 5 0",
        "set_param reload_signal HUP",
        "set_param term_timeout 120",
      ]),
    );
    expect(fs.statSync(SCRIPT).mode & 0o111).toBe(0o111);
  });

  test("reloads for each file of settings", async () => {
    const names = [...Object.values(HOMES).map((home) => nameOf(home.path)), "dynapoint"];
    expect(await service(router(), "start")).toContain(`add_reload_trigger ${names.join(" ")}`);
  });

  test.each(["90", "010", "2m", "1.5 h", "24d", "25d", "0", ".2", "-4", "soon", "$(false) 7"])(
    "reads the respawn times %j as the daemon does, in whole seconds from 1",
    async (value) => {
      const options = { respawn_threshold: value, respawn_timeout: value };
      const lines = Object.keys(options).map((name) => `option ${name} '${value}'\n`);
      const text = `config controller http\n${lines.join("")}`;
      const { controller } = readSettings((path) =>
        path === HOMES.controller.path ? text : undefined,
      ).settings;
      const times = Object.keys(options).map((name) => Math.max(1, Math.floor(controller[name])));
      expect(await service(router(options), "start")).toContain(
        `set_param respawn ${times.join(" ")} 0`,
      );
    },
  );

  test("a reload signals the running daemon first, and stops nothing", async () => {
    const disk = router();
    const started = await service(disk, "start");
    expect(await service(disk, "reload")).toEqual(["send_signal belay * HUP", ...started]);
  });

  test.each([
    [PROGRAM, "start"],
    [BUNDLE, "start"],
    [BUNDLE, "reload"],
  ])("after an upgrade of %s, %s restarts the daemon once", async (path, action) => {
    const disk = router();
    const started = await service(disk, "start");
    disk.write(path, "new");
    expect((await service(disk, action)).slice(-started.length - 1)).toEqual(["kill", ...started]);
    expect(await service(disk, action)).not.toContain("kill");
  });

  test("a reload puts that restart off while a change is under way", async () => {
    const disk = router();
    await service(disk, "start");
    disk.write(PROGRAM, "new");
    disk.write(JOURNAL, "");
    expect(await service(disk, "reload")).not.toContain("kill");
    disk.remove(JOURNAL);
    expect(await service(disk, "reload")).toContain("kill");
  });

  test("an upgrade that stopped the daemon starts it only once", async () => {
    const disk = router();
    await service(disk, "start");
    await service(disk, "stop");
    disk.write(PROGRAM, "new");
    expect(await service(disk, "start")).not.toContain("kill");
  });

  test.each([
    ["vpn", "vpn", "tun0", [POLL]],
    ["tun0", "vpn", "tun0", [POLL]],
    ["vpn", "wan", "eth0", []],
    ["*", "wan", "eth0", []],
    ["", "wan", "", []],
  ])(
    "with management interface %j, %s (%s) coming up gives %j",
    async (wanted, name, device, calls) => {
      const disk = router();
      const trigger = (await service(disk, "start")).find((line) => line.includes("raw_trigger"));
      const [, command] = trigger.split(" /etc/init.d/belay ");
      const args = command.replace("%interface%", name).replace("%l3_device%", device).split(" ");
      // Set only now: the controller names the interface long after the start.
      disk.write("/uci/openwisp.http.management_interface", wanted);
      expect(await service(disk, ...args)).toEqual(calls);
    },
  );

  test("its children outlive the signal of the controller's push", async () => {
    const child = `${shellWord(BUSYBOX)} ash -c 'kill -USR1 $$; echo alive'`;
    expect((await runAsh(router(), [RC_COMMON, child])).stdout).toBe("alive\n");
  });
});

test("the default settings files change no default, and raise no problem", () => {
  const read = (path) =>
    fs.existsSync(shipped(path)) ? fs.readFileSync(shipped(path), "utf8") : undefined;
  expect(read(HOMES.controller.path)).toContain("config controller 'http'");
  expect(read(HOMES.monitoring.path)).toContain("config monitoring 'monitoring'");
  expect(readSettings(read)).toEqual(readSettings(() => undefined));
});
