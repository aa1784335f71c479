/** Runs shell text under busybox ash, with only the applets that OpenWrt has. */
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PROJECT } from "../../../packaging/build/folders.ts";
import type { Disk } from "../../lab/router/disk.ts";
import { type Result, Run } from "../../lab/router/program.ts";
import { findBusybox } from "./busybox.ts";

export const BUSYBOX = await findBusybox();

/** All are in OpenWrt's busybox. Debian's has more, such as `stat` and `timeout`. */
const APPLETS =
  "awk cat chmod chown cmp cut grep ln ls md5sum mkdir mv printf rm rmdir sed sleep wc";

/** Where the file that the package installs at `path` lies in this checkout. */
export function shipped(path: string): string {
  return join(PROJECT, "packaging/files", path);
}

export async function runAsh(disk: Disk, lines: readonly string[]): Promise<Result> {
  if (!BUSYBOX) throw new Error("busybox is missing (apt-get install busybox).");
  const applets = fs.mkdtempSync(join(tmpdir(), "belay-applets-"));
  try {
    for (const name of APPLETS.split(" ")) fs.symlinkSync(BUSYBOX, join(applets, name));
    const env = { PATH: applets, BELAY_ROOT: disk.root };
    return await new Run(["ash", "-c", lines.join("\n")], { program: BUSYBOX, wrapper: [], env })
      .result;
  } finally {
    fs.rmSync(applets, { recursive: true });
  }
}
