/// <reference lib="es2024.promise" />

import host from "belay:host";
import { chdir, getcwd, getpid } from "qjs:os";
import { decodeText, encodeText } from "../../ubus-bindings/text.ts";
import {
  type Command,
  DEFAULT_PATH,
  type Exit,
  type Processes,
  type Signal,
} from "../world/processes.ts";
import type { Task } from "../world/task.ts";
import { ChildOutput } from "./child-output.ts";
import { env, wholeEnvironment } from "./environment.ts";
import { onPath, type Root } from "./root.ts";
import { onSignal } from "./signals.ts";

const [CAPTURED, FOREGROUND, DETACHED] = [0, 1, 2] as const;

/** What to do when each child ends. A pid stays ours, and safe to kill, for as long as it is here. */
const children = new Map<number, (status: number) => void>();
let reaping = false;

export class HostProcesses implements Processes {
  readonly pid: number = getpid();
  readonly onSignal: Processes["onSignal"] = onSignal;
  readonly #root: Root;

  constructor(root: Root) {
    this.#root = root;
  }

  start(command: Command): Task<Exit> {
    const { program, args = [], env: given = {}, foreground } = command;
    return startChild(program, () => {
      if (!program.startsWith("/")) throw new Error(`${program}: not an absolute path`);
      const folder = command.folder && decodeText(this.#root.locate(command.folder));
      const child = inFolder(folder, () =>
        host.spawn(
          this.#root.locate(program),
          // busybox chooses what to be from the name that it was called by, not the link's target.
          [this.#root.spell(program), ...args.map(encodeText)],
          this.#environment(foreground ? wholeEnvironment() : Object.entries(given)),
          foreground ? FOREGROUND : CAPTURED,
          // What a person runs may open /etc/config/openwisp further down.
          foreground || isHitByPush([program, ...args].join(" ")),
        ),
      );
      command.started?.(child[0]);
      return child;
    });
  }

  detach(args: readonly string[]): Task<Exit> {
    return startChild("belay", () => this.#spawnSelf(args, DETACHED));
  }

  startSelf(args: readonly string[], started: (pid: number) => void): Task<Exit> {
    return startChild("belay", () => {
      const child = this.#spawnSelf(args, FOREGROUND);
      started(child[0]);
      return child;
    });
  }

  signal(pid: number, signal: Signal): boolean {
    // Zero and negative numbers, as from a damaged pid file, would address whole groups.
    return pid > 0 && pid === (pid | 0) && host.kill(pid, signal);
  }

  signalGroup(group: number, signal: "SIGTERM" | "SIGKILL"): boolean {
    // Minus one would address every process there is.
    return group > 1 && group === (group | 0) && host.kill(-group, signal);
  }

  #spawnSelf(args: readonly string[], manner: 1 | 2): ReturnType<typeof host.spawn> {
    const self = host.realPath(encodeText("/proc/self/exe"));
    const argv = [self, ...args.map(encodeText)];
    return host.spawn(self, argv, this.#environment(wholeEnvironment()), manner);
  }

  #environment(given: readonly [string, string][]): Uint8Array[] {
    const variables = new Map(given);
    variables.set("PATH", env("PATH") ?? DEFAULT_PATH);
    variables.delete("BELAY_ROOT");
    if (this.#root.folder !== undefined) variables.set("BELAY_ROOT", this.#root.folder);
    return [...variables].map(([name, value]) => encodeText(`${name}=${value}`));
  }
}

/** The controller's SSH push sends SIGUSR1, which kills by default, to every such line in `ps`. */
function isHitByPush(line: string): boolean {
  return line.includes("openwisp") && line.includes("config");
}

/** A child starts in its parent's folder. */
function inFolder<T>(folder: string | undefined, spawn: () => T): T {
  if (folder === undefined) return spawn();
  const [former] = getcwd();
  if (chdir(folder) < 0) throw new Error(`${folder}: cannot be entered`);
  try {
    return spawn();
  } finally {
    chdir(former || "/");
  }
}

function startChild(program: string, spawn: () => ReturnType<typeof host.spawn>): Task<Exit> {
  try {
    if (!reaping) onSignal("SIGCHLD", reap);
    reaping = true;
    return supervise(...onPath(program, spawn));
  } catch (error) {
    const exit: Exit = { kind: "not-started", reason: (error as Error).message };
    return { result: Promise.resolve(exit), cancel(): void {} };
  }
}

function supervise(pid: number, outFd: number, errFd: number): Task<Exit> {
  const out = new ChildOutput(outFd);
  const err = new ChildOutput(errFd);
  const { promise, resolve } = Promise.withResolvers<Exit>();
  children.set(pid, (status) => {
    const output = { stdout: out.take(), stderr: err.take() };
    if (status < 0) resolve({ kind: "signalled", signal: -status });
    else resolve({ kind: "exited", code: status, ...output });
  });
  return {
    result: promise,
    cancel(): void {
      if (!children.has(pid)) return;
      // Settled at once, as a child stuck in the kernel may take any time to die.
      resolve({ kind: "cancelled" });
      host.kill(-pid, "SIGKILL");
      host.kill(pid, "SIGKILL");
    },
  };
}

function reap(): void {
  for (const [pid, ended] of children) {
    const status = host.reap(pid);
    if (status === undefined) continue;
    children.delete(pid);
    ended(status);
  }
}
