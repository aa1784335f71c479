import { isStorageFault } from "../problems/explain.ts";
import { FileError, type Files } from "../world/files.ts";
import type { FileState } from "./step.ts";

/** All that planning may do to the router. */
export type RouterView = Pick<Files, "read" | "stat" | "list" | "resolve" | "readLink">;

/** Undefined unless a regular file is there; anything else could block a read. */
export function readState(files: RouterView, path: string): FileState | undefined {
  const stat = files.stat(path);
  const content = stat?.kind === "file" ? files.read(path) : undefined;
  if (stat === undefined || content === undefined) return undefined;
  return { content, mode: stat.mode, uid: stat.uid, gid: stat.gid };
}

/** Undefined for a path that leads nowhere, such as out of the root or round a loop of links. */
export function tryResolve(files: RouterView, path: string): string | undefined {
  try {
    return files.resolve(path);
  } catch (error) {
    if (error instanceof FileError && !isStorageFault(error)) return undefined;
    throw error;
  }
}

/** For `/a/b/c`: `/a` and `/a/b`. */
export function parentsOf(path: string): string[] {
  const parents: string[] = [];
  for (let at = path.indexOf("/", 1); at > 0; at = path.indexOf("/", at + 1)) {
    parents.push(path.slice(0, at));
  }
  return parents;
}
