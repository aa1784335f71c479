/** Runs the boot script on a sandbox router, under busybox ash, as rc.common would. */
import * as fs from "node:fs";
import { shellWord } from "../../lab/router/calls.ts";
import { Disk, VOLATILE } from "../../lab/router/disk.ts";
import { bootKernel } from "../../lab/router/firmware.ts";
import { programPath, type Result } from "../../lab/router/program.ts";
import { BUSYBOX, runAsh, shipped } from "./ash.ts";

export { BUSYBOX };
export const BOOT_SCRIPT = shipped("/etc/init.d/belay-recover");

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

export function runBootScript(disk: Disk, options: BootOptions = {}): Promise<Result> {
  return runAsh(disk, [
    `. ${shellWord(BOOT_SCRIPT)}`,
    // The real one would flush every disk of this machine.
    "sync() { :; }",
    options.prelude ?? "",
    options.action ?? "boot",
  ]);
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
