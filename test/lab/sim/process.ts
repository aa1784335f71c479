import { main } from "../../../agent/cli/main.ts";
import type { Command, Exit, Signal } from "../../../agent/world/processes.ts";
import type { Task } from "../../../agent/world/task.ts";
import type { Launch, World } from "../../../agent/world/world.ts";
import { Lifetime } from "./lifetime.ts";
import { CANCELLED, type DnsCache } from "./link.ts";
import { processFiles } from "./process-files.ts";
import { fork } from "./random.ts";
import type { SimRouter } from "./router.ts";

/** belay's `main`, or a test's own code in its place. Gives the exit code. */
export type Main = (launch: Launch) => Promise<number>;

export interface Result {
  /** Null when it was killed, or the power went. */
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** One run of belay on a simulated router. It starts when the clock next moves. */
export class SimProcess {
  readonly pid: number;
  readonly result: Promise<Result>;
  /** Set once it has ended. */
  code: number | null | undefined;
  stdout = "";
  stderr = "";
  title = "";
  /** The process that detached it, if one did. */
  parent: number | undefined;
  readonly #router: SimRouter;
  readonly #life: Lifetime;
  readonly #handlers = new Map<Signal, (() => void)[]>();
  readonly #blocked = new Set<Signal>();

  constructor(router: SimRouter, pid: number, args: readonly string[], program: Main = main) {
    this.pid = pid;
    this.#router = router;
    const life = new Lifetime(router.clock, `belay ${args.join(" ")}`);
    this.#life = life;
    const disown = router.uptime.own(() => this.kill());
    this.result = new Promise((resolve, reject) => {
      life.own(() => {
        disown();
        resolve({ code: this.code ?? null, stdout: this.stdout, stderr: this.stderr });
      });
      life.after(0, () =>
        program(this.#launch(args)).then(
          (code) => this.#end(code),
          (error) => {
            reject(error);
            this.#end(1);
          },
        ),
      );
    });
  }

  get running(): boolean {
    return this.#life.isAlive;
  }

  /** kill -9: its locks go, and it does nothing more, not even from `catch` or `finally`. */
  kill(): void {
    this.#end(null);
  }

  /** As in the real host, three signals wait for their handler, and the others kill without one. */
  signal(signal: Signal): void {
    this.#life.after(0, () => {
      const handlers = this.#handlers.get(signal);
      if (handlers) for (const handler of handlers) handler();
      else if (signal === "SIGTERM" || signal === "SIGINT") this.kill();
      else this.#blocked.add(signal);
    });
  }

  #end(code: number | null): void {
    if (!this.running) return;
    this.code = code;
    this.#life.end();
  }

  #launch(args: readonly string[]): Launch {
    const world = this.#world();
    const set = (field: "stdout" | "stderr" | "title") => (text: string) => {
      if (this.running) this[field] += text;
    };
    return {
      args,
      terminal: { out: set("stdout"), err: set("stderr"), interactive: false },
      version: "0.0.0-sim",
      env: () => undefined,
      open: () => world,
      setTitle: set("title"),
    };
  }

  #world(): World {
    const router = this.#router;
    const life = this.#life;
    const dnsCache: DnsCache = new Map();
    return {
      files: processFiles(router.disk, router.hooks, life, this.pid),
      clock: {
        monotonic: () => router.monotonic(),
        wall: () => router.wall(),
        after: (milliseconds, callback) => life.after(milliseconds, callback),
      },
      http: {
        request: (request) =>
          life.task((done) => router.link.send(request, dnsCache, done), CANCELLED),
      },
      processes: {
        pid: this.pid,
        start: (command) => this.#startChild(command),
        detach: (args) => this.#detach(args),
        startSelf: (args, started) => this.#detach(args, started),
        // Simulated programs have no ids; they end when their task is cancelled.
        signalGroup: () => false,
        signal: (pid, signal) => {
          const target = this.running ? router.processes.get(pid) : undefined;
          target?.signal(signal);
          return target?.running ?? false;
        },
        onSignal: (signal, handler) => {
          this.#handlers.set(signal, [...(this.#handlers.get(signal) ?? []), handler]);
          if (this.#blocked.delete(signal)) this.signal(signal);
        },
      },
      ubus: router.bus.connect(life),
      log: (level, message) => {
        const line = { at: router.clock.monotonic(), pid: this.pid, level, message };
        if (this.running) router.logLines.push(line);
      },
      random: fork(router.random),
      addresses: () => router.netifd.addresses(),
      dial: (_address, port, events) => {
        let cancel = (): void => {};
        const write = (line: Uint8Array): void => {
          cancel = life.after(1, () => {
            const answer = router.ports.get(port)?.answer(Buffer.from(line).toString());
            if (answer) events.data(Buffer.from(answer));
            events.closed();
          });
        };
        return { write, close: () => cancel() };
      },
    };
  }

  #detach(args: readonly string[], started?: (pid: number) => void): Task<Exit> {
    return this.#life.task<Exit>(
      (done) => {
        const child = this.#router.spawn(args);
        child.parent = this.pid;
        started?.(child.pid);
        void child.result.then(({ code }) =>
          done(
            code === null
              ? { kind: "signalled", signal: 9 }
              : { kind: "exited", code, stdout: "", stderr: "" },
          ),
        );
        return () => void (this.running && child.kill());
      },
      { kind: "cancelled" },
    );
  }

  #startChild(command: Command): Task<Exit> {
    return this.#life.task<Exit>(
      (done) => {
        const kill = this.#router.programs.start(command, done);
        return () => void (this.running && kill());
      },
      { kind: "cancelled" },
    );
  }
}
