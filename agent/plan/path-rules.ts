import { encodeText } from "../../ubus-bindings/text.ts";
import { Refusal } from "../problems/problem.ts";
import { HOMES } from "../settings/settings.ts";
import { shownPath } from "../text/shown-path.ts";
import { FileError, OUTSIDE_ROOT } from "../world/files.ts";
import { parentsOf, type RouterView, tryResolve } from "./router-view.ts";

const PROTECTED = [
  "/proc",
  "/sys",
  "/dev",
  "/overlay",
  "/etc/belay",
  "/tmp/belay",
  "/usr/sbin/belay",
  "/usr/share/belay",
  "/etc/init.d/belay",
  "/etc/init.d/belay-recover",
  // The other old names are links to this script or to the program.
  "/etc/init.d/openwisp-config",
];
const BOOT_LINK = /\/rc\.d\/[SK]\d+belay(?:-recover)?(?:\/|$)/;

/** In bytes. Linux allows longer paths, but `--root` and the snapshot need room too. */
const LONGEST_PATH = 1024;
const LONGEST_NAME = 255;

const FILE_FAULTS = new Map([
  [OUTSIDE_ROOT, "a link leads out of the root"],
  ["ELOOP", "its links form a loop"],
  ["ENOTDIR", "it uses a file as a folder"],
  ["ENAMETOOLONG", "it is too long"],
]);

export function unsafePath(path: string, fault: string): Refusal {
  return new Refusal("unsafe-path", `Unsafe path "${shownPath(path)}": ${fault}.`);
}

/** Refuses an absolute path that no router could take. `given` is what its author wrote. */
export function checkSpelling(path: string, given: string = path): void {
  // The journal holds one path per line.
  if (/\p{Cc}/u.test(path)) throw unsafePath(given, "it holds a control character");
  if (/\/\.\.(?:\/|$)/.test(path)) throw unsafePath(given, 'it has a ".." part');
  if (!path.startsWith("/") || /\/\.?(?:\/|$)/.test(path)) {
    throw unsafePath(given, "it is not the full path of a file");
  }
  if (isLonger(path, LONGEST_PATH)) {
    throw unsafePath(given, `it is too long, the limit being ${LONGEST_PATH} bytes`);
  }
  if (path.split("/").some((name) => isLonger(name, LONGEST_NAME))) {
    throw unsafePath(given, `a name in it is too long, the limit being ${LONGEST_NAME} bytes`);
  }
}

function isLonger(text: string, bytes: number): boolean {
  return text.length * 3 > bytes && encodeText(text).length > bytes;
}

/** Decides where on this router a change may write. */
export class PathRules {
  private readonly files: RouterView;
  private readonly protectedPaths: readonly string[];
  private readonly knownFolders = new Set<string>();

  constructor(files: RouterView) {
    this.files = files;
    const resolved = PROTECTED.map((path) => tryResolve(files, path) ?? path);
    this.protectedPaths = [...new Set([...PROTECTED, ...resolved])];
  }

  /** The path with its links followed, where a regular file is or can be made. Throws `Refusal`. */
  resolve(path: string): string {
    this.checkPlace(path, path);
    try {
      const resolved = this.files.resolve(path);
      if (resolved !== path) this.checkPlace(resolved, path);
      this.checkKinds(path);
      return resolved;
    } catch (error) {
      const fault = error instanceof FileError && FILE_FAULTS.get(error.code);
      throw fault ? unsafePath(path, fault) : error;
    }
  }

  /** For paths that nobody asks for now, where a refusal would block every later change. */
  resolveIfSafe(path: string): string | undefined {
    try {
      return this.resolve(path);
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  }

  private checkPlace(path: string, given: string): void {
    checkSpelling(path, given);
    if (BOOT_LINK.test(path)) throw unsafePath(given, "belay's own boot links are protected");
    const settings = Object.values(HOMES).find((home) => path.startsWith(`${home.path}/`));
    if (settings) throw unsafePath(given, `${settings.path} is a file, not a folder`);
    const inside = `${path}/`;
    for (const place of this.protectedPaths) {
      if (inside.startsWith(`${place}/`)) throw unsafePath(given, `${place} is protected`);
      if (place.startsWith(inside)) throw unsafePath(given, "it is a folder");
    }
  }

  private checkKinds(path: string): void {
    for (const parent of parentsOf(path)) {
      if (this.knownFolders.has(parent)) continue;
      const kind = this.kindAt(parent, path);
      if (kind === undefined) return;
      if (kind !== "folder") throw unsafePath(path, `${shownPath(parent)} is a file, not a folder`);
      this.knownFolders.add(parent);
    }
    const kind = this.kindAt(path, path) ?? "file";
    if (kind === "folder") throw unsafePath(path, "it is a folder");
    if (kind !== "file") throw unsafePath(path, "it is a special file");
  }

  private kindAt(path: string, given: string): string | undefined {
    const kind = this.files.stat(path)?.kind;
    if (kind === undefined && this.files.readLink(path) !== undefined) {
      throw unsafePath(given, `${shownPath(path)} is a dangling link`);
    }
    return kind;
  }
}

/** Refuses paths that cannot all be files at once. Each pair is a given path and its resolved one. */
export function checkTogether(paths: readonly (readonly [string, string])[]): void {
  const givenFor = new Map<string, string>();
  for (const [given, resolved] of paths) {
    const twin = givenFor.get(resolved);
    if (twin !== undefined) throw unsafePath(given, `it is the same file as ${shownPath(twin)}`);
    givenFor.set(resolved, given);
  }
  for (const [given, resolved] of paths) {
    const file = parentsOf(resolved).find((parent) => givenFor.has(parent));
    if (file !== undefined) throw unsafePath(given, `${shownPath(file)} is a file, not a folder`);
  }
}
