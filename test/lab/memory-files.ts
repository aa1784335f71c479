import {
  type Attributes,
  FileError,
  type Files,
  type Lock,
  type NewAttributes,
  type Space,
  type Stat,
} from "../../agent/world/files.ts";
import { resolvePath } from "../../agent/world/resolve.ts";
import { decodeText, encodeText } from "../../ubus-bindings/text.ts";

interface Node extends Attributes {
  readonly kind: Stat["kind"];
  /** A file's content, or where a link points. */
  readonly text: string;
}

/** A file's content, or one of: a file with attributes, a link, a folder, a special file. */
export type Seed =
  | string
  | ({ readonly content: string } & Partial<Attributes>)
  | { readonly link: string }
  | { readonly kind: "folder" | "other" };

const FOLDER: Node = { kind: "folder", text: "", mode: 0o755, uid: 0, gid: 0 };
const GIB = 1024 ** 3;

/** A router's files in memory, as under `--root`. It never fails by itself and loses nothing. */
export class MemoryFiles implements Files {
  /** What `space` answers. */
  room: Space = { total: GIB, free: GIB, available: GIB };
  private readonly nodes = new Map<string, Node>([["/", FOLDER]]);
  private readonly locks = new Set<string>();
  /** What `resolve` has answered since a link last came, went or moved. */
  private readonly resolved = new Map<string, string>();

  constructor(seeds: Readonly<Record<string, Seed>> = {}) {
    for (const [path, seed] of Object.entries(seeds)) this.put(path, seed);
  }

  /** For setting up: replaces whatever is at `path`, and makes the folders above it. */
  put(path: string, seed: Seed): void {
    const real = this.locate(path, false);
    for (let above = parentOf(real); !this.nodes.has(above); above = parentOf(above)) {
      this.nodes.set(above, FOLDER);
    }
    this.nodes.set(real, nodeFor(seed));
    this.resolved.clear();
  }

  /** The content of every regular file, by path, for comparing whole routers. */
  contents(): Record<string, string> {
    const files = [...this.nodes].filter(([, node]) => node.kind === "file");
    return Object.fromEntries(files.map(([path, node]) => [path, node.text]));
  }

  read(path: string): string | undefined {
    const node = this.nodes.get(this.resolve(path));
    if (node?.kind === "folder") throw new FileError("EISDIR", path);
    return node?.text;
  }

  readBytes(path: string): Uint8Array | undefined {
    const text = this.read(path);
    return text === undefined ? undefined : encodeText(text);
  }

  stat(path: string): Stat | undefined {
    const node = this.nodes.get(this.resolve(path));
    if (node === undefined) return undefined;
    const { text, ...rest } = node;
    return { ...rest, size: encodeText(text).length };
  }

  readLink(path: string): string | undefined {
    return this.linkAt(this.locate(path, false));
  }

  resolve(path: string): string {
    const real = this.resolved.get(path) ?? this.locate(path, true);
    this.resolved.set(path, real);
    return real;
  }

  list(folder: string): string[] {
    const real = this.resolve(folder);
    const children = [...this.nodes.keys()].filter(
      (path) => path.startsWith(real) && path !== "/" && parentOf(path) === real,
    );
    return children.map((path) => path.slice(path.lastIndexOf("/") + 1)).sort();
  }

  space(): Space {
    return this.room;
  }

  write(path: string, content: string | Uint8Array, attributes: NewAttributes): void {
    const real = this.creatable(path, true);
    const old = this.nodes.get(real);
    if (old?.kind === "folder") throw new FileError("EISDIR", path);
    const { mode, uid = old?.uid ?? 0, gid = old?.gid ?? 0 } = attributes;
    const text = decodeText(typeof content === "string" ? encodeText(content) : content);
    this.nodes.set(real, { kind: "file", text, mode, uid, gid });
  }

  sync(path: string): void {
    this.existing(path, true);
  }

  rename(from: string, to: string): void {
    const source = this.existing(from, false);
    const destination = this.creatable(to, false);
    if (source === destination) return;
    const movesFolder = this.nodes.get(source)?.kind === "folder";
    const old = this.nodes.get(destination);
    if (old && (old.kind === "folder") !== movesFolder) {
      throw new FileError(movesFolder ? "ENOTDIR" : "EISDIR", to);
    }
    this.remove(to);
    const moved = movesFolder
      ? [...this.nodes].filter(([path]) => `${path}/`.startsWith(`${source}/`))
      : [[source, this.nodes.get(source) as Node] as const];
    for (const [path, node] of moved) {
      if (node.kind === "link") this.resolved.clear();
      this.nodes.delete(path);
      this.nodes.set(destination + path.slice(source.length), node);
    }
  }

  remove(path: string): boolean {
    const real = this.locate(path, false);
    const isFolder = this.nodes.get(real)?.kind === "folder";
    if (isFolder && this.list(real).length > 0) throw new FileError("ENOTEMPTY", path);
    if (this.linkAt(real) !== undefined) this.resolved.clear();
    return this.nodes.delete(real);
  }

  makeFolder(path: string, mode: number): void {
    const real = this.creatable(path, false);
    if (this.nodes.has(real)) throw new FileError("EEXIST", path);
    this.nodes.set(real, { ...FOLDER, mode });
  }

  tryLock(path: string): Lock | undefined {
    const real = this.existing(path, true);
    if (this.locks.has(real)) return undefined;
    this.locks.add(real);
    return { release: () => void this.locks.delete(real) };
  }

  private locate(path: string, followLast: boolean): string {
    const links = { readLink: (real: string) => this.linkAt(real), root: "/sandbox" };
    return resolvePath(path, links, followLast);
  }

  private linkAt(real: string): string | undefined {
    const node = this.nodes.get(real);
    return node?.kind === "link" ? node.text : undefined;
  }

  private existing(path: string, followLast: boolean): string {
    const real = this.locate(path, followLast);
    if (!this.nodes.has(real)) throw new FileError("ENOENT", path);
    return real;
  }

  private creatable(path: string, followLast: boolean): string {
    const real = this.locate(path, followLast);
    const above = this.nodes.get(parentOf(real));
    if (above?.kind !== "folder") throw new FileError(above ? "ENOTDIR" : "ENOENT", path);
    return real;
  }
}

function nodeFor(seed: Seed): Node {
  if (typeof seed === "string") return nodeFor({ content: seed });
  if ("kind" in seed) return { ...FOLDER, kind: seed.kind };
  if ("link" in seed) return { ...FOLDER, kind: "link", text: seed.link, mode: 0o777 };
  const { content, mode = 0o644, uid = 0, gid = 0 } = seed;
  return { kind: "file", text: content, mode, uid, gid };
}

function parentOf(path: string): string {
  return path.slice(0, path.lastIndexOf("/")) || "/";
}
