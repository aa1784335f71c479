import { expect, test } from "vitest";
import { EMPTY_LEDGER } from "../../../agent/plan/ledger.ts";
import { readAttempt } from "../../../agent/store/attempt.ts";
import { RECORD } from "../../../agent/store/paths.ts";
import { formatRecord, readHead } from "../../../agent/store/record.ts";
import { makeDurableFolder, saveFile } from "../../../agent/store/replace.ts";
import { MemoryFiles } from "../../lab/memory-files.ts";
import { SimDisk } from "../../lab/sim/disk.ts";
import { LOSE_ALL } from "../../lab/sim/fate.ts";
import { startSimulation } from "../../lab/sim/simulation.ts";

const headAt = (generation: number) => ({
  generation,
  applied: { generation, uuid: "u", checksum: "c", firmware: "f" },
});
const recordOf = (text: string) => new MemoryFiles({ [RECORD]: text });

test("a record's head reads back", () => {
  expect(readHead(recordOf(formatRecord(headAt(3), EMPTY_LEDGER)))).toMatchObject(headAt(3));
});

test.each(["", "\0\0\0", "null\n", '{"generation":'])("the record %j counts as none", (text) => {
  expect(readHead(recordOf(text))).toEqual({ generation: 0 });
});

test("a record in a later format is refused", () => {
  expect(() => readHead(recordOf('{"format":999}\n'))).toThrow("only a newer belay");
});

test("confirming a change makes a report due without writing the attempt", async () => {
  const { disk } = (await startSimulation()).router;
  const head = readHead(disk);
  expect(readAttempt(disk, head).reported).toBe(true);
  expect(readAttempt(disk, headAt(head.generation + 1)).reported).toBe(false);
});

test("a saved file in a durable folder outlasts a power cut", () => {
  const disk = new SimDisk();
  makeDurableFolder(disk, "/state", 0o700);
  saveFile(disk, "/state/a", "new", { mode: 0o600 });
  disk.cutPower(LOSE_ALL);
  expect(disk.contents()).toEqual({ "/state": "folder 700 0:0 ", "/state/a": "file 600 0:0 new" });
});

test("a save that does not fit leaves the old file and no temporary", () => {
  const disk = new SimDisk();
  disk.put("/etc/a", "old");
  disk.leaveFree(500);
  expect(() => saveFile(disk, "/etc/a", "x".repeat(1000), { mode: 0o600 })).toThrow("ENOSPC");
  expect([disk.list("/etc"), disk.read("/etc/a")]).toEqual([["a"], "old"]);
});
