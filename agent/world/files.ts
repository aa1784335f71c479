/** A failed file operation. `code` is the errno name, such as `ENOSPC`. */
export class FileError extends Error {
  readonly code: string;
  readonly path: string;

  constructor(code: string, path: string, description: string = code) {
    super(`${path}: ${description}`);
    this.code = code;
    this.path = path;
  }
}

/** The code for a path whose symbolic links lead out of `--root`. */
export const OUTSIDE_ROOT = "EOUTSIDE";

export interface Attributes {
  /** Permission bits, setuid, setgid and sticky included. */
  readonly mode: number;
  readonly uid: number;
  readonly gid: number;
}

export interface Stat extends Attributes {
  readonly kind: "file" | "folder" | "link" | "other";
  readonly size: number;
}

/** A file system's size in bytes. `available` is what an ordinary user may still take. */
export interface Space {
  readonly total: number;
  readonly free: number;
  readonly available: number;
}

export interface Lock {
  release(): void;
}

/**
 * The router's file system. Paths are absolute as the router sees them; `--root` is applied
 * beneath this interface. Each call is one small act with no hidden sync, and throws FileError.
 *
 * Contents are strings in the lossless form of `ubus-bindings/text.ts`, so any bytes survive.
 */
export interface Files {
  /** Undefined when nothing is there. Given `enough`, it may stop anywhere after so many bytes. */
  read(path: string, enough?: number): string | undefined;
  readBytes(path: string): Uint8Array | undefined;
  /** Follows links. Undefined when nothing is there. */
  stat(path: string): Stat | undefined;
  /** Where the link points. Undefined when the path is missing or is no link. */
  readLink(path: string): string | undefined;
  /** The path with every link followed. Parts that do not exist yet are kept as written. */
  resolve(path: string): string;
  /** Sorted names without `.` and `..`. Empty when the folder is missing. */
  list(folder: string): string[];
  space(path: string): Space;

  /** Creates or truncates. The mode is exact, whatever the umask, and set before any content. */
  write(path: string, content: string | Uint8Array, attributes: NewAttributes): void;
  /** fsync, of a file or a folder. */
  sync(path: string): void;
  /** Acts on a link itself, not on what it points to. */
  rename(from: string, to: string): void;
  /** Removes a file, a link or an empty folder. False when nothing was there. */
  remove(path: string): boolean;
  /** Makes one level, with exactly this mode. */
  makeFolder(path: string, mode: number): void;
  /** An exclusive flock on an existing path, without waiting. Undefined when someone holds it. */
  tryLock(path: string): Lock | undefined;
}

/** Without an owner, the file belongs to this process. */
export type NewAttributes = Pick<Attributes, "mode"> & Partial<Attributes>;
