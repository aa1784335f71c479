/** The side of a local change that the person's command runs. */
import { tolerate } from "../problems/explain.ts";
import { Refusal } from "../problems/problem.ts";
import { describeExit } from "../services/scripts.ts";
import type { Session } from "../session.ts";
import { readNote, removeNote, tryRunLock, writeNote } from "../store/run-folder.ts";
import type { Command, Exit } from "../world/processes.ts";
import { Flag, sleep, unless } from "../world/wait.ts";
import { type Job, LOOK_PERIOD, type Progress, type ProgressNote } from "./job.ts";

export type Result = Extract<Progress, { state: "counting" | "unchanged" | "confirmed" }>;

export interface Request extends Pick<Job, "task" | "timeout"> {
  /** For the task `guard-command`. */
  readonly command?: Command;
  /** Hears of a countdown that the controller will end. Without it, that countdown is the result. */
  probing?(seconds: number): void;
}

/** Returns once the change is decided, or is waiting for `belay confirm`. Throws if it failed. */
export async function runLocalChange(session: Session, request: Request): Promise<Result> {
  const { files, processes, random, log } = session.world;
  // The worker watches this lock to learn that the client has died in mid-command.
  const lock = tryRunLock(files, "client");
  if (!lock) throw new Refusal("busy", "another change is being made at the shell");
  try {
    let job: Job = { id: random(), task: request.task, timeout: request.timeout };
    writeNote(files, "job", job);
    const worker = new Worker(session, job.id, processes.detach(["countdown"]).result);
    let progress = await worker.next();
    if (progress.state === "snapshotted" && request.command) {
      const started = (commandGroup: number): void => {
        job = { ...job, commandGroup };
        tolerate(log, "note the command", () => writeNote(files, "job", job));
      };
      const commandFault = await worker.run({ ...request.command, started });
      writeNote(files, "job", { ...job, commandFault });
      progress = await worker.next();
    }
    if (progress.state === "counting" && progress.probed && request.probing) {
      request.probing(progress.seconds);
      progress = await worker.next();
    }
    if (progress.state === "failed")
      throw new Refusal(progress.problem.code, progress.problem.message);
    return progress as Result;
  } finally {
    // It may hold secrets, and the worker has no more use for it.
    removeNote(files, "job");
    lock.release();
  }
}

class Worker {
  private readonly session: Session;
  private readonly id: number;
  private readonly gone = new Flag();
  private exit: Exit | undefined;
  private seen: Progress["state"] | undefined;

  constructor(session: Session, id: number, exit: Promise<Exit>) {
    this.session = session;
    this.id = id;
    void exit.then((result) => {
      this.exit = result;
      this.gone.set();
    });
  }

  /** The next state that the worker reaches. */
  async next(): Promise<Progress> {
    const { world, stop } = this.session;
    for (;;) {
      const { exit } = this;
      const progress = this.news();
      if (progress) {
        this.seen = progress.state;
        return progress;
      }
      if (exit) {
        const how = describeExit(exit) ?? "ended without a word";
        throw new Refusal("unrecovered", `the process that runs the countdown ${how}`);
      }
      if (stop.take())
        throw new Refusal("interrupted", "stopped waiting; `belay status` shows the rest");
      await sleep(world.clock, LOOK_PERIOD, this.gone, stop);
    }
  }

  /** Gives what was wrong with the command. It is ended if the worker gives up on it first. */
  async run(command: Command): Promise<string | null> {
    const { world, stop } = this.session;
    const task = world.processes.start({ ...command, foreground: true });
    const over = new Flag();
    const result = unless(stop, task).finally(() => over.set());
    try {
      while (!over.isSet && !this.gone.isSet && !this.news())
        await sleep(world.clock, 5 * LOOK_PERIOD, over);
    } finally {
      task.cancel();
    }
    const fault = describeExit(await result);
    // Ctrl-C was meant for the command; the rollback that follows is still worth waiting for.
    return stop.take() ? "was interrupted" : (fault ?? null);
  }

  private news(): Progress | undefined {
    const note = readNote<ProgressNote>(this.session.world.files, "progress");
    if (note?.id !== this.id || note.state === this.seen) return undefined;
    const { id: _, ...progress } = note;
    return progress;
  }
}
