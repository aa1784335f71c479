import type { Problem } from "./problems/problem.ts";
import type { Overrides } from "./settings/settings.ts";
import { AttemptBook } from "./store/attempt.ts";
import { Flag } from "./world/wait.ts";
import type { World } from "./world/world.ts";

/** What every part of one belay process shares. */
export interface Session {
  readonly world: World;
  /** Set when the process has been asked to end. Waits give way to it; a restore does not. */
  readonly stop: Flag;
  /** Set by each SIGHUP, which says: look at your files again. */
  readonly nudge: Flag;
  readonly attempts: AttemptBook;
  /** From the flags of `openwisp-config`. */
  readonly overrides?: Overrides | undefined;
  /** Why a change is being undone, for as long as its files cannot all be put back. */
  unfinishedUndo?: Problem | undefined;
}

export function openSession(world: World, overrides?: Overrides): Session {
  const stop = new Flag();
  world.processes.onSignal("SIGTERM", () => stop.set());
  world.processes.onSignal("SIGINT", () => stop.set());
  const nudge = new Flag();
  world.processes.onSignal("SIGHUP", () => nudge.set());
  return { world, stop, nudge, attempts: new AttemptBook(world), overrides };
}
