import { nameOf, parentOf } from "../../../agent/store/paths.ts";
import type { Attributes } from "../../../agent/world/files.ts";
import type { Fate } from "./fate.ts";

export interface Node extends Attributes {
  readonly kind: "file" | "folder" | "link";
  /** A file's content, or where a link points. */
  readonly text: string;
}

/** Nodes by path, each folder before what it holds. */
export type Tree = ReadonlyMap<string, Node>;

interface Inode {
  readonly synced: Node;
  readonly live: Node;
}

/** A folder's entry as it is to become. Without an inode it is removed. */
interface Entry {
  readonly folder: number;
  readonly name: string;
  readonly inode: number | undefined;
}

/** Reaches the flash wholly or not at all. */
interface EntryChange {
  readonly description: string;
  readonly entries: readonly Entry[];
}

const ROOT = 0;
const keyOf = ({ folder, name }: Entry): string => `${folder}/${name}`;

/**
 * Which parts of a file system are sure to outlast a power cut, by the least that POSIX promises:
 * syncing a file saves its data but not its name, and syncing a folder saves its own entries only.
 * Paths have no links in them, and the caller has checked that each act is legal.
 */
export class Flash {
  #paths = new Map([["/", ROOT]]);
  #inodes = new Map<number, Inode>();
  #synced = new Map<string, Entry>();
  #unsynced: EntryChange[] = [];
  #made = ROOT;

  constructor(tree: Tree = new Map()) {
    for (const [path, node] of tree) this.put(path, node);
  }

  clone(): Flash {
    const copy = new Flash();
    copy.#paths = new Map(this.#paths);
    copy.#inodes = new Map(this.#inodes);
    copy.#synced = new Map(this.#synced);
    copy.#unsynced = [...this.#unsynced];
    copy.#made = this.#made;
    return copy;
  }

  inodeAt(path: string): number | undefined {
    return this.#paths.get(path);
  }

  /** What programs see. */
  live(): Tree {
    const paths = [...this.#paths].filter(([, inode]) => inode !== ROOT);
    paths.sort(([a], [b]) => (a < b ? -1 : 1));
    return new Map(paths.map(([path, inode]) => [path, this.#inode(inode).live]));
  }

  /** Sums a measure over the live nodes. */
  total(measure: (node: Node) => number): number {
    let sum = 0;
    for (const id of this.#paths.values()) if (id !== ROOT) sum += measure(this.#inode(id).live);
    return sum;
  }

  /** Saves everything, as the kernel does by itself now and then. */
  syncAll(): void {
    this.#commit(() => true);
    for (const [id, { live }] of this.#inodes) this.#inodes.set(id, { synced: live, live });
  }

  /** The changes to folders that a power cut could still take back. */
  unsyncedEntries(): string[] {
    return this.#unsynced.map((change) => change.description);
  }

  /** Puts a new node in place, durably at once. */
  put(path: string, node: Node): void {
    this.#link(path, { synced: node, live: node });
    this.#commit((change) => change === this.#unsynced.at(-1));
  }

  /** Makes a node, or rewrites a file in place. */
  write(path: string, live: Node): void {
    const inode = this.#paths.get(path);
    if (inode === undefined) this.#link(path, { synced: { ...live, text: "" }, live });
    else this.#inodes.set(inode, { ...this.#inode(inode), live });
  }

  rename(from: string, to: string): void {
    if (from === to) return;
    const entries = [this.#entry(from, undefined), this.#entry(to, this.#paths.get(from))];
    this.#unsynced.push({ description: `rename ${from} ${to}`, entries });
    for (const [path, inode] of [...this.#paths]) {
      if (path !== from && !path.startsWith(`${from}/`)) continue;
      this.#paths.delete(path);
      this.#paths.set(to + path.slice(from.length), inode);
    }
  }

  remove(path: string): void {
    this.#unsynced.push({ description: `remove ${path}`, entries: [this.#entry(path, undefined)] });
    this.#paths.delete(path);
  }

  sync(path: string): void {
    const id = this.#paths.get(path) as number;
    const live = this.#inodes.get(id)?.live;
    if (live?.kind === "file") this.#inodes.set(id, { synced: live, live });
    else this.#commit(({ entries }) => entries.some(({ folder }) => folder === id));
    // Reads every name, so it waits until there is much to gain.
    if (this.#inodes.size > 4 * this.#paths.size) this.#forgetOrphans();
  }

  /** What would be left after a power cut. Changes nothing. */
  survivors(fate: Fate): Tree {
    const entries = new Map(this.#synced);
    for (const change of this.#unsynced) {
      if (fate.keepsEntry(change.description)) apply(entries, change);
    }
    const folders = new Map<number, Entry[]>();
    for (const entry of entries.values()) {
      if (!folders.get(entry.folder)?.push(entry)) folders.set(entry.folder, [entry]);
    }
    const tree = new Map<string, Node>();
    const walk = (folder: number, path: string): void => {
      const held = folders.get(folder) ?? [];
      // Renames that survive out of order can put a folder inside itself.
      folders.delete(folder);
      for (const { name, inode } of held) {
        tree.set(`${path}/${name}`, survivorOf(this.#inode(inode as number), fate));
        walk(inode as number, `${path}/${name}`);
      }
    };
    walk(ROOT, "");
    return tree;
  }

  #inode(id: number): Inode {
    return this.#inodes.get(id) as Inode;
  }

  #entry(path: string, inode: number | undefined): Entry {
    return { folder: this.#paths.get(parentOf(path)) as number, name: nameOf(path), inode };
  }

  #link(path: string, inode: Inode): void {
    const id = ++this.#made;
    this.#inodes.set(id, inode);
    this.#paths.set(path, id);
    this.#unsynced.push({ description: `create ${path}`, entries: [this.#entry(path, id)] });
  }

  #commit(isDue: (change: EntryChange) => boolean): void {
    let waiting: EntryChange[] = [];
    for (const change of this.#unsynced) {
      if (!isDue(change)) {
        waiting.push(change);
        continue;
      }
      apply(this.#synced, change);
      // An older change can no longer overwrite a name that this one has settled.
      const settled = change.entries.map(keyOf);
      waiting = waiting.flatMap((older) => {
        const entries = older.entries.filter((entry) => !settled.includes(keyOf(entry)));
        return entries.length > 0 ? [{ ...older, entries }] : [];
      });
    }
    this.#unsynced = waiting;
  }

  #forgetOrphans(): void {
    const entries = [...this.#synced.values(), ...this.#unsynced.flatMap((each) => each.entries)];
    const named = new Set(entries.map((entry) => entry.inode));
    for (const id of this.#inodes.keys()) if (!named.has(id)) this.#inodes.delete(id);
  }
}

function apply(entries: Map<string, Entry>, change: EntryChange): void {
  for (const entry of change.entries) {
    if (entry.inode === undefined) entries.delete(keyOf(entry));
    else entries.set(keyOf(entry), entry);
  }
}

function survivorOf({ synced, live }: Inode, fate: Fate): Node {
  if (live.kind !== "file" || synced === live) return live;
  const text = fate.content(synced.text, live.text);
  return text === synced.text && text !== live.text ? synced : { ...live, text };
}
