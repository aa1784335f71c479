import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Agent } from "./agent.ts";
import { install, locate, searchPath } from "./jail.ts";

const DAEMON = "/usr/sbin/openwisp-config";

/**
 * openwisp-config from a checkout. Its tools come from `prefix`, or else from the PATH; the Lua
 * modules are in the prefix's `lib/lua`.
 */
export function oldAgent(checkout: string, prefix: string | undefined): Agent {
  if (!prefix) throw new Error("OPENWISP_CONFIG needs OPENWRT_PREFIX: see docs/performance.md.");
  const files = locate("openwisp-config/files", [checkout]);
  const libraries = join(prefix, "lib");
  const folders = [join(prefix, "bin"), ...searchPath()];
  const binaries = [
    ...["curl", "lua", "ubus", "uci"].map((name) => [locate(name, folders), "/usr/bin"]),
    ...["lfs.so", "uci.so"].map((name) => [locate(name, [join(libraries, "lua")]), "/usr/lib/lua"]),
  ] as [from: string, folder: string][];
  return {
    name: "openwisp-config",
    install(disk): void {
      for (const [from, to] of binaries) install(disk, from, join(to, basename(from)), libraries);
      const copy = (from: string, to: string): void =>
        disk.write(to, readFileSync(join(files, from)), 0o755);
      copy("openwisp.agent", DAEMON);
      for (const name of readdirSync(join(files, "sbin"))) {
        copy(`sbin/${name}`, `/usr/sbin/${basename(name, ".lua")}`);
      }
      for (const name of readdirSync(join(files, "lib/openwisp"))) {
        copy(`lib/openwisp/${name}`, `/usr/lib/lua/openwisp/${name}`);
      }
      disk.write("/etc/openwisp/.keep", "");
    },
    command: (options): string[] => [
      "LUA_PATH=/usr/lib/lua/?.lua",
      "LUA_CPATH=/usr/lib/lua/?.so",
      DAEMON,
      ...Object.entries(options).flatMap(([name, value]) => [
        `--${name.replaceAll("_", "-")}`,
        String(value),
      ]),
    ],
  };
}
