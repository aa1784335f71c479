import { FileError, type Files } from "../../../agent/world/files.ts";
import { encodeText } from "../../../ubus-bindings/text.ts";
import { isInRam, type SimDisk } from "./disk.ts";
import type { Lifetime } from "./lifetime.ts";

/** One call that a process is about to make on `Files`. */
export interface Operation {
  readonly name: keyof Files;
  readonly path: string;
  /** Where a rename leads. */
  readonly to: string | undefined;
  /** Counts from 1, over all that this hook has seen. */
  readonly ordinal: number;
  readonly pid: number;
  readonly onFlash: boolean;
  /** Whether it is a write, sync, rename, remove or makeFolder. */
  readonly changes: boolean;
}

/**
 * An errno fails the operation, and a write that fails leaves half of its content. `skip` reports
 * success and does nothing, which shows whether a sync is needed.
 */
export type Interference = "ENOSPC" | "EIO" | "EROFS" | "skip";

/** May also cut the power or kill the process, in which case the operation never happens. */
export type DiskHook = (operation: Operation) => Interference | undefined;

/** The hooks of one router. The first that interferes wins. */
export class DiskHooks {
  readonly #seen = new Map<DiskHook, number>();
  readonly #narrow = new Set<DiskHook>();

  /** Returns the way to take it off again. */
  add(hook: DiskHook): () => void {
    this.#seen.set(hook, 0);
    return () => void this.#seen.delete(hook);
  }

  /** Like `add`, for a hook that sees only what changes the flash. Long runs are faster so. */
  addForFlashChanges(hook: DiskHook): () => void {
    this.#narrow.add(hook);
    const remove = this.add(hook);
    return () => {
      this.#narrow.delete(hook);
      remove();
    };
  }

  /** Whether any hook may want to see an operation that changes something, or one that does not. */
  wants(changes: boolean): boolean {
    return this.#seen.size > (changes ? 0 : this.#narrow.size);
  }

  ask(operation: Omit<Operation, "ordinal">): Interference | undefined {
    let interference: Interference | undefined;
    for (const [hook, seen] of this.#seen) {
      if (this.#narrow.has(hook) && !(operation.changes && operation.onFlash)) continue;
      this.#seen.set(hook, seen + 1);
      const answer = hook({ ...operation, ordinal: seen + 1 });
      interference ??= answer;
    }
    return interference;
  }
}

const CHANGING = new Set(["write", "sync", "rename", "remove", "makeFolder"]);

/** The disk as one process has it: watched by the hooks, and out of reach once it is dead. */
export function processFiles(disk: SimDisk, hooks: DiskHooks, life: Lifetime, pid: number): Files {
  const ask = (name: keyof Files, path: string, to?: string): Interference | undefined => {
    let interference: Interference | undefined;
    if (life.isAlive && hooks.wants(CHANGING.has(name))) {
      const onFlash = !isInRam(disk.resolve(path));
      interference = hooks.ask({ name, path, to, pid, onFlash, changes: CHANGING.has(name) });
    }
    // JavaScript cannot stop in mid-function, so a dead process unwinds, touching nothing.
    if (!life.isAlive) throw new FileError("ESRCH", path, "the process is dead");
    return interference;
  };
  const proceeds = (name: keyof Files, path: string, to?: string): boolean => {
    const interference = ask(name, path, to);
    if (interference && interference !== "skip") throw new FileError(interference, path);
    return interference === undefined;
  };
  const looking =
    <Name extends "read" | "readBytes" | "stat" | "readLink" | "resolve" | "list" | "space">(
      name: Name,
    ) =>
    (path: string) => {
      proceeds(name, path);
      return disk[name](path) as ReturnType<Files[Name]>;
    };
  return {
    read: looking("read"),
    readBytes: looking("readBytes"),
    stat: looking("stat"),
    readLink: looking("readLink"),
    resolve: looking("resolve"),
    list: looking("list"),
    space: looking("space"),
    write(path, content, attributes) {
      const interference = ask("write", path);
      if (interference === undefined) return disk.write(path, content, attributes);
      if (interference === "skip") return;
      const bytes = typeof content === "string" ? encodeText(content) : content;
      if (interference !== "EROFS") disk.write(path, bytes.slice(0, bytes.length >> 1), attributes);
      throw new FileError(interference, path);
    },
    sync: (path) => void (proceeds("sync", path) && disk.sync(path)),
    rename: (from, to) => void (proceeds("rename", from, to) && disk.rename(from, to)),
    remove: (path) => proceeds("remove", path) && disk.remove(path),
    makeFolder: (path, mode) => void (proceeds("makeFolder", path) && disk.makeFolder(path, mode)),
    tryLock(path) {
      proceeds("tryLock", path);
      const lock = disk.tryLock(path);
      return lock && { release: life.own(lock.release) };
    },
  };
}
