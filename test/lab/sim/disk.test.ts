import { expect, test } from "vitest";
import { SimDisk } from "./disk.ts";
import { KEEP_ALL, KEEP_NAMES, LOSE_ALL, randomFate } from "./fate.ts";
import { seeded } from "./random.ts";

const MODE = { mode: 0o644 };

function diskWith(files: Record<string, string>) {
  const disk = new SimDisk();
  for (const [path, text] of Object.entries(files)) disk.put(path, text);
  return disk;
}

/** Every result that `look` has after 200 random power cuts. */
function outcomes(disk: SimDisk, look: (disk: SimDisk) => unknown) {
  const random = seeded(1);
  const seen = Array.from({ length: 200 }, () => {
    const copy = disk.clone();
    copy.cutPower(randomFate(random));
    return String(look(copy));
  });
  return [...new Set(seen)].sort();
}

test("a rename without a sync can leave an empty, short or zero-filled file", () => {
  const disk = diskWith({ "/etc/a": "old" });
  disk.write("/etc/.a", "xy", MODE);
  disk.rename("/etc/.a", "/etc/a");
  expect(outcomes(disk, (d) => d.read("/etc/a"))).toEqual(["", "\0\0", "old", "x", "x\0", "xy"]);
});

test("a synced file is renamed wholly or not at all, and for sure once its folder is synced", () => {
  const disk = diskWith({ "/etc/a": "old", "/etc/b": "" });
  disk.write("/etc/b", "new", MODE);
  disk.sync("/etc/b");
  disk.rename("/etc/b", "/etc/a");
  const both = (d: SimDisk) => [d.read("/etc/a"), d.read("/etc/b")];
  expect(outcomes(disk, both)).toEqual(["new,", "old,new"]);
  disk.sync("/etc");
  expect(outcomes(disk, both)).toEqual(["new,"]);
});

test("unsynced changes to a folder survive in any combination", () => {
  const disk = diskWith({ "/etc/a": "" });
  disk.remove("/etc/a");
  disk.write("/etc/b", "", MODE);
  expect(outcomes(disk, (d) => d.list("/etc"))).toEqual(["", "a", "a,b", "b"]);
});

test("syncing a file saves neither its name nor its folder's", () => {
  const disk = diskWith({ "/etc/a": "" });
  disk.makeFolder("/etc/new", 0o700);
  disk.write("/etc/new/b", "b", MODE);
  disk.sync("/etc/new/b");
  const look = (d: SimDisk) => [d.stat("/etc/new")?.mode.toString(8), d.read("/etc/new/b")];
  expect(outcomes(disk, look)).toEqual([",", "700,", "700,b"]);
  disk.sync("/etc/new");
  expect(outcomes(disk, look)).toEqual([",", "700,b"]);
  disk.syncAll();
  expect(outcomes(disk, look)).toEqual(["700,b"]);
});

test("an older unsynced change cannot undo a synced rename into another folder", () => {
  const disk = diskWith({ "/one/keep": "", "/two/keep": "" });
  disk.write("/one/a", "", MODE);
  disk.rename("/one/a", "/two/a");
  disk.sync("/two");
  expect(outcomes(disk, (d) => [d.list("/one"), d.list("/two")])).toEqual(["keep,a,keep"]);
});

test.each([
  [LOSE_ALL, undefined],
  [KEEP_NAMES, ""],
  [KEEP_ALL, "new"],
])("a fixed fate decides the flash, and the RAM is always lost (%#)", (fate, left) => {
  const disk = diskWith({ "/etc/a": "", "/tmp/a": "ram" });
  disk.write("/etc/b", "new", MODE);
  disk.write("/tmp/b", "ram", MODE);
  disk.cutPower(fate);
  expect([disk.read("/etc/b"), disk.list("/tmp"), disk.flashWrites]).toEqual([left, [], 1]);
});

test("a full flash keeps what fitted, and still renames", () => {
  const disk = diskWith({ "/etc/a": "12" });
  disk.leaveFree(2);
  expect(() => disk.write("/etc/a", "abcdef", MODE)).toThrow("ENOSPC");
  expect(() => disk.write("/etc/b", "", MODE)).toThrow("ENOSPC");
  disk.rename("/etc/a", "/etc/c");
  expect([disk.list("/etc"), disk.read("/etc/c")]).toEqual([["c"], "abcd"]);
});

test("a lock stays with the file when another takes its name", () => {
  const disk = diskWith({ "/etc/a": "" });
  disk.tryLock("/etc/a");
  expect(disk.tryLock("/etc/a")).toBeUndefined();
  disk.put("/etc/a", "another");
  expect(disk.tryLock("/etc/a")).toBeDefined();
});
