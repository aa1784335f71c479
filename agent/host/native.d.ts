/** Set by the bundler. */
declare const BELAY_VERSION: string;

/**
 * The C host. Paths are this machine's own, and they and other C strings travel as bytes. A failed
 * system call throws an Error whose `code` is the errno name.
 */
declare module "belay:host" {
  type Bytes = Uint8Array;
  /** A string must be well formed. */
  export type Path = Bytes | string;

  export type SignalName =
    "SIGHUP" | "SIGINT" | "SIGTERM" | "SIGUSR1" | "SIGUSR2" | "SIGKILL" | "SIGCHLD";

  export interface HttpSession {
    readonly opaque: unique symbol;
  }

  /** Step again when one of these descriptors is ready, or after `timeout` ms unless it is -1. */
  export interface HttpWait {
    readonly read: number[];
    readonly write: number[];
    readonly timeout: number;
  }

  export interface HttpOutcome {
    /** A CURLcode: 0 for success. */
    readonly code: number;
    readonly detail: string;
    readonly status: number;
    /** The final reply's status line and headers. */
    readonly head: Bytes;
    readonly body: Bytes;
  }

  interface Host {
    // checksums.c
    /** Undefined when the TLS library offers none. */
    md5(bytes: Bytes): Bytes | undefined;
    crc32(bytes: Bytes): number;

    // files.c. Undefined means that nothing is there. FIFOs, sockets and devices give ENXIO.
    /** Given `enough`, it may stop anywhere after so many bytes. */
    readFile(path: Path, enough?: number): Bytes | undefined;
    writeFile(path: Path, content: Bytes, mode: number, uid?: number, gid?: number): void;
    sync(path: Path): void;
    stat(path: Path): [mode: number, uid: number, gid: number, size: number] | undefined;
    /** Also undefined when the path is no link. */
    readLink(path: Path): Bytes | undefined;
    realPath(path: Path): Bytes;
    /** Every name, `.` and `..` too, each followed by a NUL. */
    list(path: Path): Bytes | undefined;
    space(path: Path): [total: number, free: number, available: number];
    rename(from: Path, to: Path): void;
    remove(path: Path): true | undefined;
    makeFolder(path: Path, mode: number): void;
    /** A descriptor that holds the lock until it is closed, or undefined if another does. */
    tryLock(path: Path): number | undefined;

    // heap.c
    /** The resident bytes that hold, or have held, the engine's objects. */
    heapSize(): number;
    /** The part of `heapSize` that is not free. */
    heapUsed(): number;
    /** Gives the free pages back to the kernel, after collecting garbage if asked to. */
    trimHeap(collect: boolean): void;

    // http.c
    httpOpen(): HttpSession;
    httpBegin(
      session: HttpSession,
      url: Bytes,
      headerLines: Bytes[],
      body: Bytes | undefined,
      verify: boolean,
      cacert: Bytes | undefined,
      capath: Bytes | undefined,
      connectTimeout: number,
      timeout: number,
      maxBytes: number,
      head: boolean,
      device: Bytes | undefined,
    ): void;
    /** Does what can be done without waiting. It may close the descriptors last waited for. */
    httpStep(session: HttpSession): HttpWait | HttpOutcome;
    httpClose(session: HttpSession): void;

    // loop.c
    /** `onRejection` hears of a promise rejected with no handler, and again if it gains one. */
    watchErrors(
      onException: (error: unknown) => void,
      onRejection: (promise: object, reason: unknown, handled: boolean) => void,
    ): void;
    exit(code: number): never;

    // signals.c
    /** Unblocks the signal. The descriptor, the same for all, is readable once one has arrived. */
    catchSignal(signal: SignalName): number;
    takeSignals(): SignalName[];
    /** False when there is no such process. A negative pid names a group. */
    kill(pid: number, signal: SignalName): boolean;

    // spawn.c
    /**
     * `argv` begins with the name, and `env` holds `NAME=value`. The manner is 0 for a process group
     * of its own with its output in the pipes, 1 for one with our streams and terminal, and 2 for a session
     * of its own with no streams. A shielded child ignores SIGUSR1.
     */
    spawn(
      path: Bytes,
      argv: Bytes[],
      env: Bytes[],
      manner: 0 | 1 | 2,
      shielded?: boolean,
    ): [pid: number, out: number, err: number];
    /** The exit code, or minus the signal. Undefined while the child runs. */
    reap(pid: number): number | undefined;
    /** Forks a process that only discards what comes through the pipe, and ends with it. */
    drainInBackground(fd: number): void;

    // streams.c
    /** A non-blocking Unix socket. The path may be of any length. */
    connect(path: Bytes, datagrams: boolean): number;
    /** A non-blocking TCP socket, perhaps still connecting. A refusal shows as its end. */
    dial(address: string, port: string): number;
    /** A non-blocking netlink socket, on which the request has gone to the kernel. */
    netlink(protocol: number, request: Bytes): number;
    /** Undefined when nothing has come yet; null at the end, or when the descriptor has failed. */
    read(fd: number): Bytes | undefined | null;
    /** How many bytes went before there was no room for `patience` ms. -1 waits for ever. */
    write(fd: number, bytes: Bytes, patience: number): number;
    send(fd: number, datagram: Bytes): void;

    // system.c
    monotonic(): number;
    /** For jitter, not for keys. */
    random(): number;
    entropy(): Uint8Array;
    addresses(): { device: string; family: "ipv4" | "ipv6"; address: string; prefix: number }[];

    // title.c
    /** At most 29 bytes. */
    setTitle(words: Bytes): void;
    argv(): Bytes[];
    getenv(name: Bytes): Bytes | undefined;
    /** Each is `NAME=value`. */
    environ(): Bytes[];

    // utf8.c
    decodeUtf8(bytes: Bytes, fatal: boolean): string;
    encodeUtf8(text: string): Bytes;
  }

  const host: Host;
  export default host;
}

/** The part of quickjs-ng's own library that engine-os.c offers. */
declare module "qjs:os" {
  export function setTimeout(callback: () => void, milliseconds: number): number;
  export function clearTimeout(timer: number): void;
  export function setReadHandler(fd: number, callback: (() => void) | null): void;
  export function setWriteHandler(fd: number, callback: (() => void) | null): void;
  export function close(fd: number): number;
  export function isatty(fd: number): boolean;
  export function getpid(): number;
  /** Gives 0, or minus the errno. */
  export function chdir(path: string): number;
  export function getcwd(): [path: string, errno: number];
}
