/** All that differs between opkg and apk. */
import { findProgram } from "../services/scripts.ts";
import { RUN_FOLDER } from "../store/paths.ts";
import type { Files } from "../world/files.ts";

/** In RAM: the packages that a change installs, and those that its rollback would. */
export const CACHE = `${RUN_FOLDER}/software`;

/** Each list is a command's arguments, to which names are added. */
export interface Manager {
  readonly name: string;
  /** One paragraph a package. */
  readonly database: string;
  /** Match in the paragraph of an installed package. */
  readonly named: RegExp;
  readonly needs: RegExp;
  readonly update: readonly string[];
  /** Downloads new packages, with what they need. */
  readonly fetch: readonly string[];
  /** Downloads installed ones. */
  readonly keep: readonly string[];
  readonly install: readonly string[];
  readonly uninstall: readonly string[];
  /** Whether it adds and removes dependencies by itself, both ways. */
  readonly tidies?: true;
}

const OPKG_INSTALL = ["install", `--cache=${CACHE}`];
const APK_CACHE = `--cache-dir=${CACHE}`;
const APK_FETCH = ["cache", "download", APK_CACHE];

const MANAGERS: readonly Manager[] = [
  {
    name: "opkg",
    database: "/usr/lib/opkg/status",
    named: /^Package: (\S+)(?![\s\S]*^Status: .* not-installed)/m,
    needs: /^Depends: (.*)/m,
    update: ["update"],
    // Without the force, a conflict with a package that has yet to go would stop the download.
    fetch: [...OPKG_INSTALL, "--download-only", "--force-depends"],
    keep: ["download"],
    install: OPKG_INSTALL,
    uninstall: ["remove"],
  },
  {
    name: "apk",
    database: "/lib/apk/db/installed",
    named: /^P:(\S+)/m,
    needs: /^D:(.*)/m,
    update: ["update", APK_CACHE],
    fetch: APK_FETCH,
    keep: APK_FETCH,
    install: ["add", APK_CACHE, "--no-network"],
    uninstall: ["del", APK_CACHE, "--no-network"],
    tidies: true,
  },
];

export function findManager(files: Pick<Files, "stat">): Manager | undefined {
  return MANAGERS.find(({ name }) => findProgram(files, name));
}

/** Every installed package, with the names of those that it needs. */
export function readInstalled(files: Pick<Files, "read">, manager: Manager): Map<string, string[]> {
  const installed = new Map<string, string[]>();
  for (const paragraph of (files.read(manager.database) ?? "").split("\n\n")) {
    const name = manager.named.exec(paragraph)?.[1];
    // Versions go, and so do choices, of which no one is needed.
    const needs = manager.needs.exec(paragraph)?.[1]?.replace(/\(.*?\)|[<>=~]\S*/g, "") ?? "";
    const certain = needs.split(",").filter((need) => !need.includes("|"));
    if (name) installed.set(name, certain.join(" ").split(" "));
  }
  return installed;
}
