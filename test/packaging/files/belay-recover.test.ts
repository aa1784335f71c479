import * as fs from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { JOURNAL, NEXT_RECORD, UNDONE_RECORD } from "../../../agent/store/paths.ts";
import { temporaryFor } from "../../../agent/store/replace.ts";
import { FORMAT } from "../../../agent/store/state-folder.ts";
import { parseJournal, snapshotOf } from "../../../agent/transaction/journal.ts";
import { BASE, hostname, Lab, LOCKOUT } from "../../lab/lab.ts";
import type { Disk, Fingerprint } from "../../lab/router/disk.ts";
import { afterReboot, BOOT_SCRIPT, BUSYBOX, NO_PAUSE, runBootScript } from "./boot-script.ts";

const NETWORK = "/etc/config/network";
const NAMES = [
  " two  spaces ",
  "*",
  "[a-z]?",
  "back\\slash\\n\\",
  "-rf",
  "$(false) `false` 'a' \"b\" %s;",
  "сеть-ā",
  "n".repeat(255),
  "é".repeat(100),
  `${"x".repeat(47)}🙂`,
];
const ODD = NAMES.flatMap((name) => [`/etc/odd */${name}`, `/etc/new [1]/ deep /${name}`]);
const IS_ROOT = process.geteuid() === 0;

describe.skipIf(!BUSYBOX)("the boot script, with no belay to help it", () => {
  let lab: Lab;
  let old: Fingerprint;

  // Every test starts from a copy of one router, which lost power in the middle of this change.
  beforeAll(async () => {
    lab = await Lab.open({ belay: { confirm_timeout: 600 }, openwisp: { test_config: 0 } });
    const { router, controller } = lab;
    controller.serve({ ...BASE, "etc/dropped/file": "dropped" });
    expect(await router.sync()).toMatchObject({ outcome: "applied" });
    router.configure({ test_config: 1 });
    for (const name of NAMES) router.write(`/etc/odd */${name}`, `old ${name}`);
    router.write("/etc/odd */bystander", "matches the globs");
    router.write("/etc/secret", Uint8Array.of(0, 255, 10, 0x81));
    if (IS_ROOT) fs.chownSync(router.path("/etc/secret"), 12, 34);
    fs.chmodSync(router.path("/etc/secret"), 0o4750);
    router.write("/etc/mode-only", "same", 0o600);
    router.write("/etc/empty", "");
    router.write("/top", "old");
    router.write("/tmp/in-ram", "old");
    old = router.contents();

    const paths = [...ODD, "/etc/secret", "/etc/empty", "/top", "/tmp/in-ram", "/tmp/new/file"];
    controller.serve({
      ...hostname("unconfirmed"),
      ...LOCKOUT,
      ...Object.fromEntries(paths.map((path) => [path.slice(1), "new"])),
      "etc/mode-only": { content: "same", mode: 0o755 },
    });
    router.startDaemon();
    await lab.until("the link to drop", () => router.log().includes("/top") && !router.link.up);
    await router.cutPower();
  }, 60_000);
  afterAll(() => lab?.close());

  function interrupted(): Disk {
    const disk = afterReboot(lab.router, fs.mkdtempSync(join(lab.router.folder, "copy *-")));
    onTestFinished(() => disk.remove("/"));
    return disk;
  }

  function boot(disk: Disk, prelude = "") {
    return runBootScript(disk, { prelude: `${NO_PAUSE}\n${prelude}` });
  }

  function snapshotFor(disk: Disk, path: string): string {
    return snapshotOf(parseJournal(disk.read(JOURNAL)).saved.find((file) => file.path === path));
  }

  function editJournal(disk: Disk, edit: (text: string) => string): void {
    disk.write(JOURNAL, edit(disk.read(JOURNAL)), 0o600);
  }

  async function expectRestored(disk: Disk, prelude = "", contents = old): Promise<string> {
    const { code, stderr } = await boot(disk, prelude);
    expect(code, stderr).toBe(0);
    expect(disk.contents()).toEqual(contents);
    expect([disk.exists(NEXT_RECORD), disk.exists(UNDONE_RECORD)]).toEqual([false, true]);
    return stderr;
  }

  test("restores bytes, modes and owners, whatever the paths hold", async () => {
    const disk = interrupted();
    expect(ODD.map((path) => disk.read(path))).toEqual(ODD.map(() => "new"));
    await expectRestored(disk);
    if (IS_ROOT) expect(fs.statSync(disk.path("/etc/secret"))).toMatchObject({ uid: 12, gid: 34 });
  });

  test("removes what interrupted writes left, and makes a lost folder again", async () => {
    const disk = interrupted();
    for (const path of [...ODD, NETWORK, "/top"]) disk.write(temporaryFor(path), "half");
    disk.remove("/etc/dropped");
    await expectRestored(disk);
  });

  test("leaves /tmp alone", async () => {
    const disk = interrupted();
    expect(disk.read(JOURNAL)).toMatch(/^file .* \/tmp\/in-ram$/m);
    disk.write("/tmp/new/file", "of this boot");
    await expectRestored(disk);
    expect([disk.exists("/tmp/in-ram"), disk.exists("/tmp/new/file")]).toEqual([false, true]);
  });

  test("syncs each file before its rename, and all of them before it marks the change undone", async () => {
    const prelude = 'sync() { echo sync; }; mv() { echo "$3"; command mv "$@"; }';
    const { stdout } = await boot(interrupted(), prelude);
    expect(stdout).toMatch(/^(sync\n\/.*\n){10,}sync\n.*record\.undone\nsync\n$/);
  });

  test("does not rewrite a file that the change had not reached", async () => {
    const disk = interrupted();
    disk.write("/top", "old");
    const before = disk.fingerprint()["/top"];
    await expectRestored(disk);
    expect(disk.fingerprint()["/top"]).toBe(before);
  });

  test.each([1, 2, 9])("finishes after being killed at its rename number %i", async (number) => {
    const disk = interrupted();
    const prelude = `mv() { [ $((n += 1)) != ${number} ] || kill -KILL $$; command mv "$@"; }`;
    expect(await boot(disk, prelude)).toMatchObject({ signal: "SIGKILL" });
    expect(disk.exists(NEXT_RECORD)).toBe(true);
    await expectRestored(disk);
  });

  test("restores when no copy can be written", async () => {
    await expectRestored(interrupted(), "cat() { printf half; return 1; }");
  });

  test("goes on past a file that fails, and keeps the change unconfirmed for the next try", async () => {
    const disk = interrupted();
    const stuck = { [NETWORK]: disk.contents()[NETWORK] };
    const prelude = 'mv() { case $3 in */network) return 1 ;; esac; command mv "$@"; }';
    expect(await boot(disk, prelude)).toMatchObject({ code: 1 });
    expect(disk.contents()).toEqual({ ...old, ...stuck });
    expect(disk.exists(NEXT_RECORD)).toBe(true);
    await expectRestored(disk);
  });

  test.each([
    ["missing", (disk, path) => disk.remove(path)],
    ["cut short", (disk, path) => fs.truncateSync(disk.path(path), 5)],
  ])("names a file whose snapshot is %s, and restores the others", async (_, damage) => {
    const disk = interrupted();
    damage(disk, snapshotFor(disk, NETWORK));
    const log = await expectRestored(disk, "", { ...old, [NETWORK]: disk.contents()[NETWORK] });
    expect(log).toContain(`the snapshot of ${NETWORK} is lost`);
  });

  test("takes over from a belay that had renamed a snapshot back", async () => {
    const disk = interrupted();
    fs.renameSync(disk.path(snapshotFor(disk, NETWORK)), disk.path(NETWORK));
    expect(await expectRestored(disk)).not.toContain("lost");
  });

  test("keeps folders that others have made or filled", async () => {
    const disk = interrupted();
    disk.write("/etc/new [1]/.theirs", "kept");
    disk.remove("/top");
    fs.mkdirSync(disk.path("/top"));
    expect(await boot(disk)).toMatchObject({ code: 0 });
    expect(fs.readdirSync(disk.path("/etc/new [1]"))).toEqual([".theirs"]);
    expect(fs.readdirSync(disk.path("/top"))).toEqual([]);
  });

  test("skips lines that it cannot read", async () => {
    const disk = interrupted();
    const damage = "file 0 rw 0:0 x /top\nfile\nabsent \nwhole \nwhole /\n\nabsent /top";
    editJournal(disk, (text) => text + damage);
    await expectRestored(disk);
  });

  test("of a folder saved whole, removes the regular files that the journal does not name", async () => {
    const disk = interrupted();
    editJournal(disk, (text) => `${text}whole /etc/odd *\n`);
    for (const name of ["added", ".hidden", "two\nlines", "inner/kept"]) {
      disk.write(`/etc/odd */${name}`, "added");
    }
    fs.symlinkSync("-rf", disk.path("/etc/odd */link"));
    expect(await boot(disk)).toMatchObject({ code: 0 });
    expect(fs.readdirSync(disk.path("/etc/odd *")).sort()).toEqual(
      [...NAMES, "inner", "link"].sort(),
    );
    expect(disk.exists("/etc/odd */inner/kept")).toBe(true);
  });

  test.each([
    [
      "a later format",
      /newer belay/,
      (disk) => editJournal(disk, (text) => text.replace(/^format .*/, `format ${FORMAT + 1}`)),
    ],
    ["other firmware", /other firmware/, (disk) => disk.write("/etc/openwrt_release", "other")],
    ["another ROM", /other firmware/, (disk) => disk.write("/rom/etc/openwrt_release", "other")],
  ])("touches nothing for a journal of %s", async (_, reason, alter) => {
    const disk = interrupted();
    alter(disk);
    const before = disk.fingerprint();
    expect(await boot(disk)).toMatchObject({ code: 1, stderr: expect.stringMatching(reason) });
    expect(disk.fingerprint()).toEqual(before);
  });

  test("never undoes a change that was confirmed", async () => {
    const disk = interrupted();
    fs.renameSync(disk.path(NEXT_RECORD), disk.path("/etc/belay/record"));
    const before = disk.fingerprint();
    expect(await boot(disk)).toMatchObject({ code: 0 });
    expect(disk.fingerprint()).toEqual(before);
  });

  test("starts nothing when there is no journal, or when it is told to start", async () => {
    const disk = interrupted();
    disk.write("/usr/sbin/belay", "#!/bin/sh\necho started\n", 0o755);
    const before = disk.fingerprint();
    const quiet = { code: 0, stdout: "", stderr: "" };
    expect(await runBootScript(disk, { action: "start" })).toMatchObject(quiet);
    expect(disk.fingerprint()).toEqual(before);
    disk.remove(JOURNAL);
    expect(await runBootScript(disk, { prelude: "PATH=" })).toMatchObject(quiet);
  });

  test("comes before OpenWrt's own boot script, which is number 10", async () => {
    const { stdout } = await runBootScript(interrupted(), { prelude: 'echo "$START"; exit' });
    expect(stdout).toBe("09\n");
    expect(fs.statSync(BOOT_SCRIPT).mode & 0o100).toBe(0o100);
  });
});
