import { isExecutable } from "../../../agent/services/scripts.ts";
import type { Command, Exit } from "../../../agent/world/processes.ts";
import type { Cancel } from "../../../ubus-bindings/ubus/bus.ts";
import type { SimRouter } from "./router.ts";

/** What a program does. By default it succeeds after 10 ms. */
export interface Behaviour {
  /** Milliseconds. `Infinity` hangs. */
  readonly takes?: number;
  readonly code?: number;
  readonly stdout?: string;
  /** Happens as it exits, and so not if it is killed first. */
  effect?(command: Command): void;
}

export interface ProgramRun {
  /** On the simulation's clock. */
  readonly at: number;
  readonly command: Command;
  /** The program and its arguments. */
  readonly line: string;
  ended?: { readonly at: number; readonly killed: boolean };
}

/** Init scripts, hooks and whatever else is executable on the router. */
export class Programs {
  /** Every start, by belay or by procd, across reboots. */
  readonly runs: ProgramRun[] = [];
  readonly #router: SimRouter;
  readonly #behaviours = new Map<string, (command: Command) => Behaviour>();

  constructor(router: SimRouter) {
    this.#router = router;
  }

  /** Says how a program behaves from now on, and installs it if it is missing. */
  define(path: string, behaviour: Behaviour | ((command: Command) => Behaviour) = {}): void {
    const { disk } = this.#router;
    if (!disk.stat(path)) disk.put(path, "#!/bin/sh\n", { mode: 0o755 });
    this.#behaviours.set(path, typeof behaviour === "function" ? behaviour : () => behaviour);
  }

  /** The program outlives its parent, but not the power. Returns the way to kill it. */
  start(command: Command, exited: (exit: Exit) => void = () => {}): Cancel {
    const { disk, clock, uptime } = this.#router;
    const { program, args = [] } = command;
    if (!isExecutable(disk, program)) {
      const reason = `${program}: ${disk.stat(program) ? "Permission denied" : "No such file"}`;
      return uptime.after(0, () => exited({ kind: "not-started", reason }));
    }
    const behaviour = this.#behaviours.get(program)?.(command) ?? {};
    const { takes = 10, code = 0, stdout = "" } = behaviour;
    const run: ProgramRun = { at: clock.monotonic(), command, line: [program, ...args].join(" ") };
    this.runs.push(run);
    const finish = (): void => {
      run.ended = { at: clock.monotonic(), killed: false };
      if (code === 0) this.#actAsService(run.line);
      behaviour.effect?.(command);
      exited({ kind: "exited", code, stdout, stderr: "" });
    };
    const cancel = takes === Infinity ? undefined : uptime.after(takes, finish);
    return () => {
      cancel?.();
      run.ended ??= { at: clock.monotonic(), killed: true };
    };
  }

  #actAsService(line: string): void {
    const service = serviceReloadedBy(line);
    if (service === "network") this.#router.netifd.reload();
    if (service === "system") this.#router.procd.setHostname();
  }
}

export function serviceReloadedBy(line: string): string | undefined {
  return /^\/etc\/init\.d\/(\S+) re(?:load|start)$/.exec(line)?.[1];
}
