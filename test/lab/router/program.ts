import { type ChildProcess, spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export interface ProgramOptions {
  /** The program under test: else `$BELAY_PROGRAM`, else `dist/belay`. */
  readonly program?: string | undefined;
  /**
   * Words to put before it: else those of `$BELAY_WRAPPER`. The program must end up with the
   * wrapper's process id, as with `qemu-mips` and `strace -D`, or signals will miss it.
   */
  readonly wrapper?: readonly string[] | undefined;
}

export interface RunOptions extends ProgramOptions {
  readonly input?: string | Uint8Array;
  readonly env?: Readonly<Record<string, string>>;
}

export interface Result {
  /** Null when a signal ended the program, or it could not start. */
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly stdout: string;
  readonly stderr: string;
}

const BUILT = fileURLToPath(new URL("../../../dist/belay", import.meta.url));

export function programPath({ program }: ProgramOptions = {}): string {
  return program ?? (process.env.BELAY_PROGRAM || BUILT);
}

const living = new Set<Run>();
process.on("exit", () => {
  for (const run of living) run.kill();
});

/** One run of the `belay` program. */
export class Run {
  readonly result: Promise<Result>;
  stdout = "";
  stderr = "";
  readonly #child: ChildProcess;

  constructor(args: readonly string[], options: RunOptions) {
    const wrapper = options.wrapper ?? process.env.BELAY_WRAPPER?.match(/\S+/g) ?? [];
    const [command = "", ...rest] = [...wrapper, programPath(options), ...args];
    // A group of its own keeps a terminal's Ctrl-C from it: the lab decides how it ends.
    const child = spawn(command, rest, { env: { ...inherited(), ...options.env }, detached: true });
    this.#child = child;
    living.add(this);
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      this.stdout += text;
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.stderr += text;
    });
    // A program that exits without reading its input is no fault of the lab's.
    child.stdin.on("error", () => undefined).end(options.input);
    child.on("error", ({ message }) => {
      this.stderr += `Cannot run ${command} (${message}). Has "npm run build" been run?\n`;
    });
    this.result = new Promise((resolve) => {
      child.on("close", (code, signal) => {
        living.delete(this);
        const started = child.pid !== undefined;
        resolve({ code: started ? code : null, signal, stdout: this.stdout, stderr: this.stderr });
      });
    });
  }

  get pid(): number | undefined {
    return this.#child.pid;
  }

  get running(): boolean {
    const { pid, exitCode, signalCode } = this.#child;
    return pid !== undefined && exitCode === null && signalCode === null;
  }

  signal(signal: NodeJS.Signals): void {
    this.#child.kill(signal);
  }

  /** Ends the program and all that it started, with no chance to tidy up. */
  kill(): void {
    if (this.running && this.pid !== undefined) killTree(this.pid);
  }
}

/** No proxy setting gets through, so requests to loopback stay on loopback. */
function inherited(): NodeJS.ProcessEnv {
  const wanted = /^(PATH|[A-Z]+SAN_OPTIONS|QEMU_\w+|LLVM_PROFILE_FILE)$/;
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => wanted.test(name)));
}

/** Ends a process that belay detached, if it still runs on the router under `root`. */
export function killDetached(pid: number, root: string): void {
  let environment: string;
  try {
    environment = readFileSync(`/proc/${pid}/environ`, "utf8");
  } catch {
    return;
  }
  if (environment.split("\0").includes(`BELAY_ROOT=${root}`)) killTree(pid);
}

/** Stops each process before listing its children, so that it starts no more and reaps none. */
function killTree(pid: number): void {
  try {
    process.kill(pid, "SIGSTOP");
    for (const child of childrenOf(pid)) killTree(child);
    process.kill(pid, "SIGKILL");
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ESRCH") throw error;
  }
}

function childrenOf(pid: number): number[] {
  const pids = readdirSync("/proc").map(Number).filter(Number.isInteger);
  return pids.filter((other) => processField(other, 4) === pid);
}

/** A numeric field of `/proc/PID/stat`, numbered as in proc(5); undefined once it has gone. */
export function processField(pid: number, field: number): number | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    return Number(stat.slice(stat.lastIndexOf(")") + 2).split(" ")[field - 3]);
  } catch {
    return undefined;
  }
}
