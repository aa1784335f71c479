/** Runs the boot script on a sandbox router, under busybox ash, as rc.common would. */
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PROJECT } from "../../../packaging/build/folders.ts";
import { shellWord } from "../../lab/router/calls.ts";
import { Disk, VOLATILE } from "../../lab/router/disk.ts";
import { bootKernel } from "../../lab/router/firmware.ts";
import { programPath, type Result, Run } from "../../lab/router/program.ts";
import { findBusybox } from "./busybox.ts";

export const BOOT_SCRIPT = join(PROJECT, "packaging/files/etc/init.d/belay-recover");
export const BUSYBOX = await findBusybox();

/** All are in OpenWrt's busybox. Debian's has more, such as `stat` and `timeout`. */
const APPLETS = "awk cat chmod chown cmp grep ln ls md5sum mkdir mv printf rm rmdir sed sleep wc";

/** A prelude that spares the second in which the script waits for belay to end. */
export const NO_PAUSE = "sleep() { wait; }";

export interface BootOptions {
  readonly action?: "boot" | "start";
  /**
   * Shell text to run once the script is loaded: it may set a variable, or put a function in the
   * place of an applet.
   */
  readonly prelude?: string;
}

export async function runBootScript(disk: Disk, options: BootOptions = {}): Promise<Result> {
  if (!BUSYBOX) throw new Error("busybox is missing (apt-get install busybox).");
  const applets = fs.mkdtempSync(join(tmpdir(), "belay-applets-"));
  try {
    for (const name of APPLETS.split(" ")) fs.symlinkSync(BUSYBOX, join(applets, name));
    const lines = [
      `. ${shellWord(BOOT_SCRIPT)}`,
      // The real one would flush every disk of this machine.
      "sync() { :; }",
      options.prelude ?? "",
      options.action ?? "boot",
    ];
    const env = { PATH: applets, BELAY_ROOT: disk.root };
    return await new Run(["ash", "-c", lines.join("\n")], { program: BUSYBOX, wrapper: [], env })
      .result;
  } finally {
    fs.rmSync(applets, { recursive: true });
  }
}

/** Puts a copy of the program where the boot script looks, with its bundle beside it. */
export function installProgram(disk: Disk): void {
  disk.write("/usr/sbin/belay", "", 0o755);
  fs.copyFileSync(programPath(), disk.path("/usr/sbin/belay"));
  fs.copyFileSync(`${programPath()}.js`, disk.path("/usr/sbin/belay.js"));
}

/** A copy of a router in the folder `root`, as it would be just after a reboot. */
export function afterReboot(disk: Disk, root: string): Disk {
  const inRam = VOLATILE.map((path) => disk.path(path));
  const filter = (path: string): boolean => !inRam.includes(path);
  fs.cpSync(disk.root, root, { recursive: true, verbatimSymlinks: true, filter });
  const copy = new Disk(root);
  bootKernel(copy);
  return copy;
}
