import type { Task } from "./task.ts";

export type Signal = "SIGHUP" | "SIGINT" | "SIGTERM" | "SIGUSR1" | "SIGUSR2";

/** OpenWrt's own, for a caller that has none. */
export const DEFAULT_PATH = "/usr/sbin:/usr/bin:/sbin:/bin";

export interface Command {
  /** An absolute router path. No shell reads the arguments. */
  readonly program: string;
  readonly args?: readonly string[];
  /** The whole environment, but for `PATH` and `BELAY_ROOT`, which are always passed on. */
  readonly env?: Readonly<Record<string, string>>;
  /** The router folder in which it starts. */
  readonly folder?: string;
  /** Runs as if the caller had typed it: with their terminal and environment. */
  readonly foreground?: boolean;
  /** Hears the id of the program's process group. */
  started?(group: number): void;
}

export type Exit =
  /** `stdout` and `stderr` hold the first 1 MiB of each. */
  | {
      readonly kind: "exited";
      readonly code: number;
      readonly stdout: string;
      readonly stderr: string;
    }
  | { readonly kind: "signalled"; readonly signal: number }
  | { readonly kind: "cancelled" }
  | { readonly kind: "not-started"; readonly reason: string };

export interface Processes {
  readonly pid: number;
  /**
   * Runs a program in a process group of its own. The result comes when the program exits, even
   * if it leaves a child holding its output. Cancelling kills the whole group.
   */
  start(command: Command): Task<Exit>;
  /** Runs belay itself on the same router, in a session of its own that outlives this process. */
  detach(args: readonly string[]): Task<Exit>;
  /** Runs belay itself on the same router, with this process's streams. `started` hears its id. */
  startSelf(args: readonly string[], started: (pid: number) => void): Task<Exit>;
  /** False when no such process exists. */
  signal(pid: number, signal: Signal): boolean;
  /** The same for a whole process group. */
  signalGroup(group: number, signal: "SIGTERM" | "SIGKILL"): boolean;
  /** Delivers the signal from now on, and once at the start if it came earlier. */
  onSignal(signal: Signal, handler: () => void): void;
}
