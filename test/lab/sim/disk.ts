import { parentOf } from "../../../agent/store/paths.ts";
import { missingFolders } from "../../../agent/store/replace.ts";
import {
  type Attributes,
  FileError,
  type Files,
  type Lock,
  type NewAttributes,
  type Space,
  type Stat,
} from "../../../agent/world/files.ts";
import { decodeText, encodeText } from "../../../ubus-bindings/text.ts";
import { MemoryFiles } from "../memory-files.ts";
import { VOLATILE } from "../router/disk.ts";
import type { Fate } from "./fate.ts";
import { Flash, type Node, type Tree } from "./flash.ts";

/** What the flash spends on a node besides its content. */
const OVERHEAD = 128;
const ROOT_OWNED = { uid: 0, gid: 0 };

export function isInRam(real: string): boolean {
  return VOLATILE.some((folder) => real === folder || real.startsWith(`${folder}/`));
}

/**
 * A router's file system: MemoryFiles is what programs see, and Flash follows along to know what
 * a power cut would leave. Nothing reaches the flash by the mere passing of time.
 */
export class SimDisk implements Files {
  /** Bytes of flash. */
  capacity = 8 << 20;
  /** Writes, renames, removals and new folders on flash so far. `put` does not count. */
  flashWrites = 0;
  #view = new MemoryFiles();
  #flash = new Flash();
  /** By inode, as flock is; in RAM by path. */
  #locks = new Set<number | string>();

  constructor(tree: Tree = new Map()) {
    this.load(tree);
  }

  /** The flash, with all that is unsynced still unsynced. The RAM is not copied. */
  clone(): SimDisk {
    const copy = new SimDisk();
    copy.capacity = this.capacity;
    copy.#flash = this.#flash.clone();
    for (const [path, node] of this.#flash.live()) copy.#show(path, node);
    return copy;
  }

  /** What a power cut would leave on flash. Changes nothing. */
  survivors(fate: Fate): Tree {
    return this.#flash.survivors(fate);
  }

  /** Empties the RAM, and leaves the flash as `fate` decides. */
  cutPower(fate: Fate): void {
    const tree = this.survivors(fate);
    this.#view = new MemoryFiles();
    this.#flash = new Flash();
    this.#locks = new Set();
    this.load(tree);
  }

  syncAll(): void {
    this.#flash.syncAll();
  }

  unsyncedEntries(): string[] {
    return this.#flash.unsyncedEntries();
  }

  /** Adds nodes that are not there yet, durably. */
  load(tree: Tree): void {
    for (const [path, node] of tree) {
      this.#show(path, node);
      if (!isInRam(path)) this.#flash.put(path, node);
    }
  }

  /** For tests: replaces a file durably and in one step, and makes the folders above it. */
  put(path: string, text: string, attributes: Partial<Attributes> = {}): void {
    const real = this.resolve(path);
    const folder: Node = { kind: "folder", text: "", mode: 0o755, ...ROOT_OWNED };
    const tree = new Map(missingFolders(this, parentOf(real)).map((above) => [above, folder]));
    this.load(tree.set(real, { kind: "file", text, mode: 0o644, ...ROOT_OWNED, ...attributes }));
  }

  /** Mode, owner and content of all that is on flash, but for the skipped paths and their insides. */
  contents(skipped: readonly string[] = ["/etc/belay"]): Record<string, string> {
    const isShown = (path: string): boolean => !skipped.some((s) => `${path}/`.startsWith(`${s}/`));
    return Object.fromEntries(
      [...this.#flash.live()]
        .filter(([path]) => isShown(path))
        .map(([path, { kind, mode, uid, gid, text }]) => [
          path,
          `${kind} ${mode.toString(8)} ${uid}:${gid} ${text}`,
        ]),
    );
  }

  /** Sets the capacity so that this many bytes are free. */
  leaveFree(bytes: number): void {
    this.capacity = this.#used() + bytes;
  }

  read(path: string): string | undefined {
    return this.#view.read(path);
  }

  readBytes(path: string): Uint8Array | undefined {
    return this.#view.readBytes(path);
  }

  stat(path: string): Stat | undefined {
    return this.#view.stat(path);
  }

  readLink(path: string): string | undefined {
    return this.#view.readLink(path);
  }

  resolve(path: string): string {
    return this.#view.resolve(path);
  }

  list(folder: string): string[] {
    return this.#view.list(folder);
  }

  space(path: string): Space {
    if (isInRam(this.resolve(path))) return this.#view.space();
    const free = Math.max(0, this.capacity - this.#used());
    return { total: this.capacity, free, available: free };
  }

  /** On a full flash, the file is left with as much as fitted. */
  write(path: string, content: string | Uint8Array, attributes: NewAttributes): void {
    const real = this.resolve(path);
    if (isInRam(real)) {
      this.#view.write(real, content, attributes);
      return;
    }
    const bytes = typeof content === "string" ? encodeText(content) : content;
    const room = this.space(real).free + (this.stat(real)?.size ?? -OVERHEAD);
    if (room >= 0) {
      this.#view.write(real, bytes.subarray(0, room), attributes);
      this.#record(real, decodeText(bytes.subarray(0, room)));
    }
    if (bytes.length > room) throw new FileError("ENOSPC", path);
  }

  sync(path: string): void {
    const real = this.resolve(path);
    this.#view.sync(real);
    if (!isInRam(real)) this.#flash.sync(real);
  }

  rename(from: string, to: string): void {
    const [source, destination] = [this.#entryAt(from), this.#entryAt(to)];
    if (isInRam(source) !== isInRam(destination)) throw new FileError("EXDEV", to);
    this.#view.rename(source, destination);
    if (isInRam(source)) return;
    this.#flash.rename(source, destination);
    this.flashWrites++;
  }

  remove(path: string): boolean {
    const real = this.#entryAt(path);
    if (!this.#view.remove(real)) return false;
    if (isInRam(real)) return true;
    this.#flash.remove(real);
    this.flashWrites++;
    return true;
  }

  makeFolder(path: string, mode: number): void {
    const real = this.#entryAt(path);
    if (this.space(real).free < OVERHEAD) throw new FileError("ENOSPC", path);
    this.#view.makeFolder(real, mode);
    if (!isInRam(real)) this.#record(real, "");
  }

  tryLock(path: string): Lock | undefined {
    const real = this.resolve(path);
    if (!this.stat(real)) throw new FileError("ENOENT", path);
    const locks = this.#locks;
    const key = this.#flash.inodeAt(real) ?? real;
    if (locks.has(key)) return undefined;
    locks.add(key);
    let held = true;
    return {
      release(): void {
        if (held) locks.delete(key);
        held = false;
      },
    };
  }

  /** The path with every link followed but its last part. */
  #entryAt(path: string): string {
    const folder = this.resolve(parentOf(path));
    return (folder === "/" ? "" : folder) + path.slice(path.lastIndexOf("/"));
  }

  #record(real: string, text: string): void {
    const { kind, mode, uid, gid } = this.stat(real) as Stat & Node;
    this.#flash.write(real, { kind, text, mode, uid, gid });
    this.flashWrites++;
  }

  #show(path: string, { kind, text, ...attributes }: Node): void {
    if (kind === "folder") this.#view.makeFolder(path, attributes.mode);
    else this.#view.put(path, kind === "link" ? { link: text } : { content: text, ...attributes });
  }

  #used(): number {
    return this.#flash.total(({ text }) => OVERHEAD + byteLength(text));
  }
}

function byteLength(text: string): number {
  return /\p{Surrogate}/u.test(text) ? encodeText(text).length : Buffer.byteLength(text);
}
