import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sandbox, useHost } from "./harness.ts";

const host = useHost();
const modeOf = (path) => fs.statSync(path).mode & 0o7777;

test("any bytes survive being read and written as text, in names too", async () => {
  const bytes = Uint8Array.from({ length: 70_000 }, (_, at) => (at * 7) % 256);
  const root = sandbox({ "/d/in": bytes });
  const names = await host.run(root, ({ files }) => {
    files.write("/d/\udcff", files.read("/d/in"), { mode: 0o600 });
    files.rename(`/d/${files.list("/d")[1]}`, "/d/é");
    files.write("/d/empty", "", { mode: 0o600 });
    files.sync("/d/é");
    files.sync("/d");
    return [...files.list("/d"), files.read("/d/empty")];
  });
  expect(names).toEqual(["empty", "in", "é", ""]);
  expect(fs.readFileSync(join(root, "d/é")).equals(bytes)).toBe(true);
});

test("modes are exact whatever the umask, and a rewrite truncates", async () => {
  const root = sandbox({ "/old": "a longer text" });
  const stat = await host.run(
    root,
    ({ files }) => {
      files.makeFolder("/d", 0o775);
      files.write("/d/new", "x", { mode: 0o4766 });
      files.write("/old", "new", { mode: 0o400, uid: 7, gid: 8 });
      return files.stat("/old");
    },
    undefined,
    { wrapper: ["sh", "-c", 'umask 077; exec "$@"', "sh"] },
  );
  const [uid, gid] = process.getuid() === 0 ? [7, 8] : [process.getuid(), process.getgid()];
  expect(stat).toEqual({ kind: "file", mode: 0o400, size: 3, uid, gid });
  expect([modeOf(join(root, "d")), modeOf(join(root, "d/new"))]).toEqual([0o775, 0o4766]);
});

test("absence is an answer, and other failures carry the errno name and the router's path", async () => {
  const results = await host.run(sandbox({ "/d/f": "" }), ({ files, codeOf }) => {
    let message = "";
    try {
      files.write("/no/f", "", { mode: 0o600 });
    } catch (error) {
      message = error.message;
    }
    return [
      [files.read("/no"), files.stat("/d/f/x"), files.readLink("/d/f"), files.list("/no")],
      [files.remove("/no"), codeOf(() => files.remove("/d")), codeOf(() => files.read("/d"))],
      [codeOf(() => files.makeFolder("/d", 0o700)), codeOf(() => files.read("/d/f\0x")), message],
      [files.remove("/d/f"), files.remove("/d"), files.space("/").total > 0],
    ];
  });
  expect(results).toEqual([
    [null, null, null, []],
    [false, "ENOTEMPTY", "EISDIR"],
    ["EEXIST", "EINVAL", "/no/f: No such file or directory"],
    [true, true, true],
  ]);
});

test("a write that is cut short is reported", async () => {
  const code = await host.run(
    sandbox(),
    ({ files, codeOf }) => codeOf(() => files.write("/f", "x".repeat(5000), { mode: 0o600 })),
    undefined,
    { wrapper: ["sh", "-c", 'ulimit -f 1; exec "$@"', "sh"] },
  );
  expect(code).toBe("EFBIG");
});

test("a FIFO is refused rather than waited for", async () => {
  const root = sandbox();
  execFileSync("mkfifo", [join(root, "pipe")]);
  const results = await host.run(root, ({ files, codeOf }) => [
    files.stat("/pipe").kind,
    ...["read", "sync", "tryLock"].map((act) => codeOf(() => files[act]("/pipe"))),
    codeOf(() => files.write("/pipe", "x", { mode: 0o600 })),
  ]);
  expect(results).toEqual(["other", "ENXIO", "ENXIO", "ENXIO", "ENXIO"]);
});

test("files in /proc are read whole, although their size is given as 0", async () => {
  const maps = await host.run("", ({ files }) => files.read("/proc/self/smaps"));
  expect(maps.length).toBeGreaterThan(8192);
  expect(maps).toContain("[stack]");
});

test("no link leads out of the root", async () => {
  const outer = sandbox({ "/secret": "outside", "/root/etc/real": "inside" });
  const root = join(outer, "root");
  const links = { abs: "/etc/real", own: `${root}/etc`, far: `${outer}/secret`, up: "../secret" };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(root, name));
  const results = await host.run(root, ({ files, codeOf }) => [
    [files.read("/abs"), files.read("/own/real"), files.read("/far"), files.resolve("/own/new")],
    [codeOf(() => files.read("/up")), codeOf(() => files.read("/etc/../../secret"))],
    ["/up", "/far"].map((path) => codeOf(() => files.write(path, "x", { mode: 0o600 }))),
    [files.readLink("/up"), files.remove("/up"), files.rename("/far", "/abs")],
    files.read("/etc/real"),
  ]);
  expect(results).toEqual([
    ["inside", "inside", null, "/etc/new"],
    ["EOUTSIDE", "EOUTSIDE"],
    ["EOUTSIDE", "ENOENT"],
    ["../secret", true, null],
    "inside",
  ]);
  expect(fs.readFileSync(join(outer, "secret"), "utf8")).toBe("outside");
});

test.each(["missing", "file"])("a root that is a %s path is refused by name", async (name) => {
  const root = join(sandbox({ "/file": "" }), name);
  const { code, stderr } = await host.start(root, () => 0).ended;
  expect(code).toBe(1);
  expect(stderr).toContain(`${root}: cannot be the root folder`);
});

test("a lock excludes others until it is released, and children do not inherit it", async () => {
  const root = sandbox({ "/lock": "", "/wait": "#!/bin/sh\nexec sleep 30" });
  const results = await host.run(root, async ({ files, processes, codeOf }) => {
    const first = files.tryLock("/lock");
    const refused = files.tryLock("/lock") === undefined;
    const child = processes.start({ program: "/wait" });
    first.release();
    const second = files.tryLock("/lock");
    first.release();
    const stillHeld = files.tryLock("/lock") === undefined;
    child.cancel();
    return [refused, Boolean(second), stillHeld, codeOf(() => files.tryLock("/none"))];
  });
  expect(results).toEqual([true, true, true, "ENOENT"]);
});

test("a read that needs only the start of a file stops there", async () => {
  const root = sandbox({ "/long": "ab".repeat(5000), "/short": "ab" });
  const texts = await host.run(root, ({ files }) => [
    files.read("/long", 4),
    files.read("/short", 4),
  ]);
  expect(texts).toEqual(["abab", "ab"]);
});
