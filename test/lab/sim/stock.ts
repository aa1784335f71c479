/** The sandbox router's files, laid out once in a temporary folder and read into memory. */
import * as fs from "node:fs";
import { devNull, tmpdir } from "node:os";
import { join } from "node:path";
import { CallLog } from "../router/calls.ts";
import { Disk } from "../router/disk.ts";
import { bootKernel, initScript, installFirmware } from "../router/firmware.ts";
import { isInRam } from "./disk.ts";
import type { Node, Tree } from "./flash.ts";

/** Simulated scripts are read but never run, so their text need record nothing. */
const NO_CALLS = new CallLog(devNull);

function* walk(disk: Disk, folder: string): Generator<[string, Node]> {
  for (const name of fs.readdirSync(disk.path(folder)).sort()) {
    const path = join(folder, name);
    const stats = fs.lstatSync(disk.path(path));
    const node = { text: "", mode: 0o755, uid: 0, gid: 0 };
    if (stats.isSymbolicLink()) {
      yield [path, { ...node, kind: "link", text: fs.readlinkSync(disk.path(path)) }];
    } else if (stats.isFile()) {
      yield [path, { ...node, kind: "file", text: disk.read(path), mode: disk.mode(path) }];
    } else {
      yield [path, { ...node, kind: "folder" }];
      yield* walk(disk, path);
    }
  }
}

function layOut(): [string, Node][] {
  const disk = new Disk(fs.mkdtempSync(join(tmpdir(), "belay-stock-")));
  try {
    installFirmware(disk, NO_CALLS);
    bootKernel(disk);
    return [...walk(disk, "/")];
  } finally {
    disk.remove("/");
  }
}

const NODES = layOut();

export const STOCK_FLASH: Tree = new Map(NODES.filter(([path]) => !isInRam(path)));
/** As after a boot, but for the boot id and the MAC addresses, which each router sets. */
export const STOCK_RAM: Tree = new Map(NODES.filter(([path]) => isInRam(path)));

export function serviceScript(name: string, triggers: readonly string[]): string {
  return initScript(NO_CALLS, name, triggers);
}
