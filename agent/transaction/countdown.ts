/** How the process that owns a change and the people at the shell hear from each other. */
import type { Cancel } from "../../ubus-bindings/ubus/bus.ts";
import { tolerate } from "../problems/explain.ts";
import type { Session } from "../session.ts";
import { readHead, type Source } from "../store/record.ts";
import { isLocked, readNote, writeNote } from "../store/run-folder.ts";
import { Flag } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import { readPhase } from "./phase.ts";

export type Decision = "confirm" | "rollback";

export interface CountdownNote {
  /** Ties a decision to this change, so that a late one cannot decide the next. */
  readonly id: number;
  readonly pid: number;
  readonly source: Source;
  /** The generation that the change becomes if it is kept. */
  readonly generation: number;
  /** Monotonic. Absent until the reload has ended, since the countdown starts then. */
  readonly deadline?: number | undefined;
}

/** The owner's side. */
export class Countdown {
  decision: Decision | undefined;
  /** Set when the change must go: by a stop or by `belay rollback`. */
  readonly abort = new Flag();
  /** Set by those, and by `belay confirm`. */
  readonly end = new Flag();
  /** The one that the change becomes if it is kept. */
  readonly generation: number;
  private readonly world: World;
  private readonly note: CountdownNote;
  private readonly watches: Cancel[];

  constructor({ world, stop, nudge }: Session, source: Source) {
    const generation = readHead(world.files).generation + 1;
    this.generation = generation;
    this.world = world;
    this.note = { id: world.random(), pid: world.processes.pid, source, generation };
    this.watches = [
      stop.watch(() => this.abort.set()),
      this.abort.watch(() => this.end.set()),
      nudge.watch(() => tolerate(world.log, "read the decision", () => this.hear())),
    ];
    this.publish(undefined);
  }

  publish(deadline: number | undefined): void {
    const { files, log } = this.world;
    tolerate(log, "publish the countdown", () =>
      writeNote(files, "countdown", { ...this.note, deadline }),
    );
  }

  close(): void {
    for (const cancel of this.watches) cancel();
  }

  private hear(): void {
    const heard = readNote<{ id: number; decision: Decision }>(this.world.files, "decision");
    if (heard?.id !== this.note.id || this.decision) return;
    this.decision = heard.decision;
    (heard.decision === "confirm" ? this.end : this.abort).set();
  }
}

/** An unconfirmed change, as other processes see it. */
export interface Pending {
  readonly source: Source;
  /** Null until the reload has ended. */
  readonly secondsLeft: number | null;
}

/** `orphaned` when the process that made the change is gone. */
export function readPending({ files, clock }: World): Pending | "orphaned" | undefined {
  if (readPhase(files) !== "unconfirmed") return undefined;
  if (!isLocked(files, "transaction")) return "orphaned";
  const { source = "controller", deadline } = readNote<CountdownNote>(files, "countdown") ?? {};
  const left = deadline === undefined ? null : Math.ceil((deadline - clock.monotonic()) / 1000);
  return { source, secondsLeft: left && Math.max(0, left) };
}
