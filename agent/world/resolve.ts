import { FileError, OUTSIDE_ROOT } from "./files.ts";

/** As many as Linux follows in one path. */
const MOST_LINKS = 40;

export interface Links {
  /** Gets a router path with no link above its last part. Undefined when that is no link. */
  readLink(path: string): string | undefined;
  /** Where a sandbox's root lies on the machine. Absent when the router is the machine. */
  readonly root?: string | undefined;
}

/**
 * Follows the links in `path` as the kernel would inside a chroot, and gives an absolute router
 * path. Parts that do not exist are kept. Where a chroot would stop `..` at the root, a sandbox
 * refuses it: other programs share the folder, and for them that path does lead outside.
 */
export function resolvePath(path: string, links: Links, followLast = true): string {
  const pending = partsReversed(path);
  let resolved = "";
  let followed = 0;
  for (let part = pending.pop(); part !== undefined; part = pending.pop()) {
    if (part === "..") {
      resolved = parentOf(resolved, path, links);
      continue;
    }
    const next = `${resolved}/${part}`;
    const target = followLast || pending.length > 0 ? links.readLink(next) : undefined;
    if (target === undefined) {
      resolved = next;
      continue;
    }
    if (++followed > MOST_LINKS) throw new FileError("ELOOP", path, "too many symbolic links");
    if (target.startsWith("/")) resolved = "";
    pending.push(...partsReversed(withoutRoot(target, links.root)));
  }
  return resolved || "/";
}

function partsReversed(path: string): string[] {
  return path
    .split("/")
    .filter((part) => part !== "" && part !== ".")
    .reverse();
}

function parentOf(folder: string, path: string, links: Links): string {
  if (folder === "" && links.root !== undefined) {
    throw new FileError(OUTSIDE_ROOT, path, "leads outside the root");
  }
  return folder.slice(0, folder.lastIndexOf("/"));
}

/** A link made from outside the sandbox spells out the root's own path. */
function withoutRoot(target: string, root: string | undefined): string {
  const inside = root !== undefined && `${target}/`.startsWith(`${root}/`);
  return inside ? target.slice(root.length) : target;
}
