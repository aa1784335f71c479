import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import type { UciSyntaxError } from "../../ubus-bindings/uci/parse.ts";
import { Refusal } from "../problems/problem.ts";
import { packagePath } from "../router/packages.ts";
import { shownPath } from "../text/shown-path.ts";
import type { Attributes } from "../world/files.ts";
import { ConfigFolder } from "./config-folder.ts";
import { checkTogether, PathRules, unsafePath } from "./path-rules.ts";
import type { PlanRequest } from "./request.ts";
import { type RouterView, readState } from "./router-view.ts";
import type { FileState } from "./step.ts";
import type { TargetFile } from "./target.ts";
import type { UciCache } from "./uci-cache.ts";

/** The original of an overwritten file stays in the ledger, on flash and in RAM. */
const LARGEST_ORIGINAL = 4 * 1024 * 1024;

export interface LiveFile {
  /** Resolved and safe to write. */
  readonly path: string;
  readonly state: FileState | undefined;
}

export interface LivePackage extends LiveFile {
  readonly name: string;
  /** Empty when there is no file. */
  readonly uci: UciPackage | UciSyntaxError;
}

export interface LiveExtra extends LiveFile {
  readonly wanted: TargetFile | undefined;
}

export type FileOwner = Pick<Attributes, "uid" | "gid">;

/** All that a plan needs to know of the router. */
export interface Survey {
  /** Sorted by name: those wanted, those the owner has set, and for the tidy-up all others. */
  readonly packages: readonly LivePackage[];
  /** Other files that are wanted, or that the owner has set and that are still in their place. */
  readonly extras: readonly LiveExtra[];
  /** Whoever owns `/`: root on a router, the caller under `--root`. */
  readonly newFileOwner: FileOwner;
}

export function needsTidying({ owner, ledger }: PlanRequest): boolean {
  return owner === "controller" && !ledger.tidied;
}

/** Reads the router, and throws `Refusal` if any of the target's paths is unsafe. */
export function surveyRouter(files: RouterView, request: PlanRequest, cache: UciCache): Survey {
  const { target } = request;
  const rules = new PathRules(files);
  const folder = new ConfigFolder(files);
  const given = [...[...target.packages.keys()].map(packagePath), ...target.files.keys()];
  const resolved = new Map(given.map((path) => [path, rules.resolve(path)]));
  checkTogether([...resolved]);

  const packages = [...packagePaths(request, rules, folder, resolved)].map(([name, path]) => {
    const state = readState(files, path);
    return { name, path, state, uci: cache.parse(name, state?.content ?? "") };
  });
  const extras = [...extraPaths(request, rules, folder, resolved)];
  const recorded = new Set(request.ledger.files.map(({ path }) => path));
  for (const [path] of extras) if (!recorded.has(path)) checkOriginalSize(files, path);
  const { uid = 0, gid = 0 } = files.stat("/") ?? {};
  return {
    packages: packages.sort((a, b) => (a.name < b.name ? -1 : 1)),
    extras: extras.map(([path, wanted]) => ({ path, wanted, state: readState(files, path) })),
    newFileOwner: { uid, gid },
  };
}

/** Resolved paths by package name. Where links give one file two names, the first is used. */
function packagePaths(
  request: PlanRequest,
  rules: PathRules,
  folder: ConfigFolder,
  resolved: ReadonlyMap<string, string>,
): Map<string, string> {
  const owned = request.ledger.packages.filter(({ owners }) => owners.includes(request.owner));
  const names = new Set([
    ...request.target.packages.keys(),
    ...owned.map(({ name }) => name),
    ...(needsTidying(request) ? folder.packages.keys() : []),
  ]);
  const paths = new Map<string, string>();
  const seen = new Set<string>();
  for (const name of names) {
    const path = resolved.get(packagePath(name)) ?? rules.resolveIfSafe(packagePath(name));
    if (path === undefined || seen.has(path)) continue;
    seen.add(path);
    paths.set(name, path);
  }
  return paths;
}

/** What is wanted at each resolved path; undefined where the owner's file is to be undone. */
function extraPaths(
  { target, ledger, owner }: PlanRequest,
  rules: PathRules,
  folder: ConfigFolder,
  resolved: ReadonlyMap<string, string>,
): Map<string, TargetFile | undefined> {
  const paths = new Map<string, TargetFile | undefined>();
  for (const [given, file] of target.files) {
    const path = resolved.get(given) as string;
    const name = folder.packageAt(path);
    if (name !== undefined)
      throw unsafePath(given, `it leads to the UCI file ${packagePath(name)}`);
    if (path === folder.path) throw unsafePath(given, "it is a folder");
    paths.set(path, file);
  }
  for (const { path, [owner]: claim } of ledger.files) {
    if (claim === undefined || paths.has(path) || folder.packageAt(path)) continue;
    if (rules.resolveIfSafe(path) === path) paths.set(path, undefined);
  }
  return paths;
}

function checkOriginalSize(files: RouterView, path: string): void {
  if ((files.stat(path)?.size ?? 0) <= LARGEST_ORIGINAL) return;
  const limit = "the limit for an original that must be kept is 4 MiB";
  throw new Refusal("over-limit", `${shownPath(path)} is too large to overwrite: ${limit}.`);
}
