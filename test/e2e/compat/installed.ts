import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { OLD_NAMES } from "../../../agent/compat/names.ts";
import { programPath, type Run } from "../../lab/router/program.ts";
import type { Router } from "../../lab/router/router.ts";

const FILES = fileURLToPath(new URL("../../../packaging/files", import.meta.url));

/** Gives the router the program, and the old names as the package installs them. */
export function installOldNames(router: Router): void {
  mkdirSync(router.path("/usr/sbin"), { recursive: true });
  const scripts = ["openwisp-config", "openwisp_config", "openwisp-monitoring"];
  for (const path of scripts.map((name) => `/etc/init.d/${name}`)) {
    cpSync(FILES + path, router.path(path), { recursive: true, verbatimSymlinks: true });
  }
  for (const name of OLD_NAMES) symlinkSync("belay", router.path(`/usr/sbin/${name}`));
  symlinkSync(resolve(programPath()), router.path("/usr/sbin/belay"));
}

export function spawnOld(router: Router, name: string, ...args: string[]): Run {
  return router.spawn(args, { program: router.path(`/usr/sbin/${name}`) });
}
