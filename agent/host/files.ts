import host, { type Path } from "belay:host";
import { close } from "qjs:os";
import { decodeText, encodeText } from "../../ubus-bindings/text.ts";
import type { Files, Lock, NewAttributes, Space, Stat } from "../world/files.ts";
import { asFileError, onPath, type Root } from "./root.ts";

const TYPE_BITS = 0o170000;
const REGULAR = 0o100000;
const FOLDER = 0o040000;

export class HostFiles implements Files {
  readonly #root: Root;

  constructor(root: Root) {
    this.#root = root;
  }

  read(path: string, enough?: number): string | undefined {
    const bytes = this.#at(path, (real) => host.readFile(real, enough));
    return bytes && decodeText(bytes);
  }

  readBytes(path: string): Uint8Array | undefined {
    return this.#at(path, host.readFile);
  }

  stat(path: string): Stat | undefined {
    const fields = this.#at(path, host.stat);
    if (!fields) return undefined;
    const [mode, uid, gid, size] = fields;
    const type = mode & TYPE_BITS;
    const kind = type === REGULAR ? "file" : type === FOLDER ? "folder" : "other";
    return { kind, mode: mode & ~TYPE_BITS, uid, gid, size };
  }

  readLink(path: string): string | undefined {
    const target = this.#at(path, host.readLink, false);
    return target && decodeText(target);
  }

  resolve(path: string): string {
    return onPath(path, () => this.#root.resolve(path));
  }

  list(folder: string): string[] {
    const names = this.#at(folder, host.list);
    if (!names) return [];
    return decodeText(names)
      .split("\0")
      .filter((name) => name !== "" && name !== "." && name !== "..")
      .sort();
  }

  space(path: string): Space {
    const [total, free, available] = this.#at(path, host.space);
    return { total, free, available };
  }

  write(path: string, content: string | Uint8Array, { mode, uid, gid }: NewAttributes): void {
    const bytes = typeof content === "string" ? encodeText(content) : content;
    this.#at(path, (real) => host.writeFile(real, bytes, mode, uid, gid));
  }

  sync(path: string): void {
    this.#at(path, host.sync);
  }

  rename(from: string, to: string): void {
    const source = this.#at(from, (real) => real, false);
    this.#at(to, (real) => host.rename(source, real), false);
  }

  remove(path: string): boolean {
    return this.#at(path, host.remove, false) ?? false;
  }

  makeFolder(path: string, mode: number): void {
    this.#at(path, (real) => host.makeFolder(real, mode), false);
  }

  tryLock(path: string): Lock | undefined {
    let fd = this.#at(path, host.tryLock);
    if (fd === undefined) return undefined;
    return {
      release(): void {
        if (fd !== undefined) close(fd);
        fd = undefined;
      },
    };
  }

  #at<Result>(path: string, act: (real: Path) => Result, followLast = true): Result {
    try {
      return act(this.#root.argument(path, followLast));
    } catch (error) {
      throw asFileError(path, error);
    }
  }
}
