import { tolerate } from "../problems/explain.ts";
import { isLocked } from "../store/run-folder.ts";
import type { World } from "../world/world.ts";
import { readMoment } from "./schedule.ts";

/**
 * Sees that a process waits for a staged change. With none staged it costs one failed read. For a change
 * that `isNew`, a waiter that has the lock may be about to leave, so another is started regardless.
 */
export function startWaiter({ files, processes, log }: World, isNew = false): void {
  tolerate(log, "wait for the staged change", () => {
    if (isNew || (readMoment(files) !== undefined && !isLocked(files, "waiter")))
      processes.detach(["await-moment"]);
  });
}
