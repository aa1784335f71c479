/** What can befall one operation of a run, other than a power cut. */
import type { Operation } from "../../lab/sim/process-files.ts";
import { MINUTE } from "../../lab/sim/simulation.ts";
import type { Scene } from "./scene.ts";

export interface Course {
  hasStruck: boolean;
  /** Moves time on until the mishap has come and gone. */
  outlast(): Promise<void>;
}

export interface Mishap {
  readonly sort: "kills" | "faults";
  readonly story: string;
  /** Lies in wait in a run that is, until then, the same as the undisturbed one. */
  strike(scene: Scene): Course;
}

/** Longer than a countdown, so that the rollback and the next tries meet the fault too. */
const LASTING = 3 * MINUTE;

type Errno = "ENOSPC" | "EIO";

function canMeet(errno: Errno, { name, changes }: Operation): boolean {
  return errno === "EIO" || (changes && name !== "remove");
}

function kill(at: Operation, where: string): Mishap {
  return {
    sort: "kills",
    story: `kill -9 before ${where}`,
    strike({ router, sim }) {
      const course: Course = {
        hasStruck: false,
        outlast: async () => void (await sim.until("the kill", () => course.hasStruck)),
      };
      router.hooks.add(({ ordinal, pid }) => {
        if (ordinal !== at.ordinal) return;
        course.hasStruck = true;
        router.processes.get(pid)?.kill();
      });
      return course;
    },
  };
}

/** A lasting fault takes in the whole file system: its writes, or everything if it began on a read. */
function fault(at: Operation, where: string, errno: Errno, lasts: boolean): Mishap {
  const isHit = (operation: Operation): boolean =>
    lasts
      ? operation.ordinal >= at.ordinal &&
        operation.onFlash === at.onFlash &&
        canMeet(errno, operation) &&
        (operation.changes || !at.changes)
      : operation.ordinal === at.ordinal;
  return {
    sort: "faults",
    story: `${errno} ${lasts ? "from" : "once at"} ${where}`,
    strike({ router, sim, kind }) {
      const daemon = kind.restartsDaemon ? undefined : router.daemon;
      let end = Infinity;
      const course: Course = {
        hasStruck: false,
        async outlast() {
          await sim.until("the fault", () => course.hasStruck);
          await sim.pass(Math.max(0, end - sim.now));
          const { running, stderr } = daemon ?? router.daemon;
          if (!running) throw new Error(`the daemon has exited: ${stderr}`);
        },
      };
      router.hooks.add((operation) => {
        if (!isHit(operation)) return undefined;
        if (!course.hasStruck) end = sim.now + (lasts ? LASTING : 1);
        if (sim.now >= end) return undefined;
        course.hasStruck = true;
        return errno;
      });
      return course;
    },
  };
}

export function mishapsAt(at: Operation, withKill: boolean): Mishap[] {
  const where = `operation ${at.ordinal}, ${at.name} ${at.path}`;
  const faults = (["ENOSPC", "EIO"] as const)
    .filter((errno) => canMeet(errno, at))
    .flatMap((errno) => [fault(at, where, errno, false), fault(at, where, errno, true)]);
  return withKill ? [kill(at, where), ...faults] : faults;
}
