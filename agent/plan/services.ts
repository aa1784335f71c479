import { sameMeaning } from "./compare.ts";
import { ConfigFolder } from "./config-folder.ts";
import { pathsNamedIn } from "./named-paths.ts";
import { parentsOf, type RouterView, readState, tryResolve } from "./router-view.ts";
import type { FileStep, ServiceStep } from "./step.ts";
import { UciCache } from "./uci-cache.ts";

/** Files and folders that a service reads although no UCI names them. */
const WELL_KNOWN = [
  ["/etc/crontabs", "cron"],
  ["/etc/dnsmasq.conf", "dnsmasq"],
  ["/etc/ethers", "dnsmasq"],
  ["/etc/hosts", "dnsmasq"],
  ["/etc/firewall.user", "firewall"],
  ["/etc/nftables.d", "firewall"],
  ["/etc/openvpn", "openvpn"],
  ["/etc/sysctl.conf", "sysctl"],
  ["/etc/sysctl.d", "sysctl"],
] as const;

/** Packages whose paths are mount points, assets or scripts, which no restart would reread. */
const NOT_READERS = new Set(["fstab", "luci", "rpcd", "ucitrack"]);

/** Folders so general that naming one says nothing about the files in it. */
const GENERAL_FOLDER = /^(?:\/usr|\/tmp|\/var)?\/[^/]+$|^\/etc\/(?:config|init\.d|openwisp)$/;

/**
 * The reloads, then the restarts, that these file steps call for, each sorted by name. The router
 * may be in the state before the steps or after them.
 */
export function servicesFor(
  files: RouterView,
  fileSteps: readonly FileStep[],
  cache: UciCache = new UciCache(),
): ServiceStep[] {
  if (fileSteps.length === 0) return [];
  const folder = new ConfigFolder(files);
  const packageSteps = new Map<string, FileStep>();
  const otherPaths: string[] = [];
  for (const step of fileSteps) {
    const name = folder.packageAt(step.path);
    if (name === undefined) otherPaths.push(step.path);
    else packageSteps.set(name, step);
  }
  const reloads = [...packageSteps].filter(([name, step]) => changesMeaning(name, step, cache));
  const texts = otherPaths.length > 0 ? packageTexts(files, folder, packageSteps) : [];
  const restarts = readersOf(otherPaths, texts, files, cache);
  return [
    ...serviceSteps(
      "reload",
      reloads.map(([name]) => name),
    ),
    ...serviceSteps("restart", restarts),
  ];
}

function serviceSteps(kind: ServiceStep["kind"], names: readonly string[]): ServiceStep[] {
  return [...new Set(names)].sort().map((name) => ({ kind, name }));
}

function changesMeaning(name: string, { before, after }: FileStep, cache: UciCache): boolean {
  if (before?.content === after?.content) return false;
  const old = before && cache.parseIfSound(name, before.content);
  const current = after && cache.parseIfSound(name, after.content);
  return !(old && current && sameMeaning(old, current));
}

type PackageText = readonly [name: string, text: string | undefined];

/** Every package's text; for one that changes, both the old and the new. */
function packageTexts(
  files: RouterView,
  folder: ConfigFolder,
  steps: ReadonlyMap<string, FileStep>,
): PackageText[] {
  const texts: PackageText[] = [];
  for (const [name, { before, after }] of steps) {
    texts.push([name, before?.content], [name, after?.content]);
  }
  for (const [name, path] of folder.packages) {
    if (!steps.has(name)) texts.push([name, readState(files, path)?.content]);
  }
  return texts;
}

/** The services that read any of these files. */
function readersOf(
  paths: readonly string[],
  texts: readonly PackageText[],
  files: RouterView,
  cache: UciCache,
): string[] {
  if (paths.length === 0) return [];
  const folders = paths.flatMap(parentsOf).filter((folder) => !GENERAL_FOLDER.test(folder));
  const changed = new Set([...paths, ...folders]);
  const isChanged = (path: string): boolean => changed.has(tryResolve(files, path) ?? path);
  const services: string[] = WELL_KNOWN.filter(([path]) => isChanged(path)).map(([, name]) => name);
  for (const [name, text = ""] of texts) {
    if (NOT_READERS.has(name)) continue;
    if (pathsNamedIn(name, text, cache).some(isChanged)) services.push(name);
  }
  return services;
}
