/**
 * Makes a sandbox router's folder fit to be a program's whole world. Agents run there as they do
 * on a router, without `--root`, and cannot reach this machine's files.
 */
import { execFileSync, spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { delimiter, join } from "node:path";
import type { Disk } from "../lab/router/disk.ts";

const DEVICES = ["null", "random", "urandom"];

const ENTER = `set -e
for device in ${DEVICES.join(" ")}; do mount --bind "/dev/$device" "$0/dev/$device"; done
mount --bind "$0/tmp/run/ubus" "$1/run/ubus"
mount --rbind "$1" "$0/tmp"
shift
PATH=$PATH:/usr/sbin:/sbin
exec chroot "$0" /usr/bin/env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin LD_LIBRARY_PATH=/usr/lib "$@"`;

const HOTPLUG_CALL = `#!/bin/sh
for script in "/etc/hotplug.d/$1"/*; do
	if [ -f "$script" ]; then (. "$script"); fi
done
`;

/** A folder in RAM to be the router's `/tmp`. The caller removes it. */
export function makeRamFolder(): string {
  const folder = mkdtempSync("/dev/shm/belay-");
  mkdirSync(join(folder, "run/ubus"), { recursive: true });
  // As after any boot. An agent keeps `reload_config`'s hashes up to date only if they exist.
  writeFileSync(join(folder, "run/config.md5"), "");
  return folder;
}

/** Words to put before a command. The command ends up with the process id of the first. */
export function jailed(disk: Disk, ramFolder: string): string[] {
  return ["unshare", "--map-root-user", "--mount", "sh", "-c", ENTER, disk.root, ramFolder];
}

/** The first of `folders` that has `name`. */
export function locate(name: string, folders: readonly string[]): string {
  const found = folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
  if (!found)
    throw new Error(`The benchmark needs ${name}, which is not in ${folders.join(", ")}.`);
  return found;
}

export function searchPath(): string[] {
  return process.env.PATH?.split(delimiter) ?? [];
}

/** Copies a program or module, and its shared libraries, looking in `libraries` first. */
export function install(disk: Disk, from: string, to: string, libraries = ""): void {
  disk.write(to, readFileSync(from), 0o755);
  const env = { PATH: process.env.PATH, LD_LIBRARY_PATH: libraries };
  const listing = spawnSync("ldd", [from], { encoding: "utf8", env }).stdout ?? "";
  for (const [, name, path = ""] of listing.matchAll(/^\s*(?:(\S+) => )?(\/\S+) \(/gm)) {
    const place = name && !name.startsWith("/") ? `/usr/lib/${name}` : (name ?? path);
    if (!disk.exists(place)) disk.write(place, readFileSync(path), 0o755);
  }
}

/** Adds busybox, the devices' mount points, and a `hotplug-call` that needs nothing outside. */
export function furnish(disk: Disk): void {
  const busybox = locate("busybox", searchPath());
  install(disk, busybox, "/bin/busybox");
  for (const applet of execFileSync(busybox, ["--list"], { encoding: "utf8" }).match(/\S+/g) ??
    []) {
    if (applet !== "busybox") symlinkSync("busybox", disk.path(`/bin/${applet}`));
  }
  mkdirSync(disk.path("/usr/bin"), { recursive: true });
  symlinkSync("../../bin/busybox", disk.path("/usr/bin/env"));
  for (const device of DEVICES) disk.write(`/dev/${device}`, "");
  disk.write("/sbin/hotplug-call", HOTPLUG_CALL, 0o755);
}
