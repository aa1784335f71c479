/** Ledger entries for the files that openwisp-config wrote outside UCI. */
import { ConfigFolder } from "../plan/config-folder.ts";
import type { FileEntry, Ledger } from "../plan/ledger.ts";
import { PathRules } from "../plan/path-rules.ts";
import { type RouterView, readState, tryResolve } from "../plan/router-view.ts";
import type { FileState } from "../plan/step.ts";
import { isPackagePath } from "../router/packages.ts";
import { md5Hex } from "../text/md5.ts";
import { shownPath } from "../text/shown-path.ts";
import { ADDED_LIST, HANDBACK_MARK, MODIFIED_LIST, REMOTE, STORED } from "./old-state.ts";

/** As for a file that belay itself overwrites: the original stays in the record. */
const LARGEST = 4 * 1024 * 1024;

/**
 * Only a file of the archive can become the controller's. The lists merely say which kind it is, so
 * no line in them can make belay touch anything else.
 */
export function importFiles(files: RouterView, known: Ledger, doubts: string[]): FileEntry[] {
  const rules = new PathRules(files);
  const folder = new ConfigFolder(files);
  const added = readList(files, ADDED_LIST);
  const modified = readList(files, MODIFIED_LIST);
  const earlier = new Map(known.files.map((entry) => [entry.path, entry]));
  const entries = new Map<string, FileEntry>();

  /** Null for a file that was new, undefined where nobody knows. */
  const formerOf = (given: string, path: string): FileState | null | undefined => {
    const entry = earlier.get(path);
    if (entry) return entry.former;
    const original = readSmall(files, `${STORED}${given}`);
    const live = readSmall(files, path);
    // The old agent's copies are all root's.
    if (original) return live ? { ...original, uid: live.uid, gid: live.gid } : original;
    return added.has(given) && !modified.has(given) ? null : undefined;
  };

  for (const given of filesUnder(files, REMOTE)) {
    if (isPackagePath(given) || given === HANDBACK_MARK) continue;
    const path = rules.resolveIfSafe(given);
    const sent = readSmall(files, `${REMOTE}${given}`);
    const former = path === undefined ? undefined : formerOf(given, path);
    if (path === undefined || folder.packageAt(path) || !sent || former === undefined) {
      doubts.push(`${shownPath(given)} cannot be taken over, so it counts as the router's own`);
      continue;
    }
    const live = readSmall(files, path);
    // After a sysupgrade, the original that was saved is the previous firmware's.
    const isStock = live && live.content !== sent.content && isFirmwareCopy(files, path, live);
    const controller = { md5: md5Hex(sent.content), mode: (live ?? sent).mode };
    entries.set(path, { path, former: isStock ? live : former, controller });
  }
  return [...entries.values()];
}

export function isFirmwareCopy(files: RouterView, path: string, live: FileState): boolean {
  return readSmall(files, `/rom${path}`)?.content === live.content;
}

function readSmall(files: RouterView, path: string): FileState | undefined {
  const isSmall = tryResolve(files, path) && (files.stat(path)?.size ?? 0) <= LARGEST;
  return isSmall ? readState(files, path) : undefined;
}

function readList(files: RouterView, path: string): Set<string> {
  return new Set(
    readSmall(files, path)
      ?.content.replace(/^\ufeff/, "")
      .split(/\r?\n/),
  );
}

/** Regular files, by their paths from `root`. Links are not followed. */
function filesUnder(files: RouterView, root: string, folder = ""): string[] {
  return files.list(`${root}${folder}`).flatMap((name) => {
    const path = `${folder}/${name}`;
    if (files.readLink(`${root}${path}`) !== undefined) return [];
    const kind = files.stat(`${root}${path}`)?.kind;
    if (kind === "folder") return filesUnder(files, root, path);
    return kind === "file" ? [path] : [];
  });
}
