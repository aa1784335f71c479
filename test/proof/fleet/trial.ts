/** A change between its journal and its decision, and the two ways in which it may end. */
import { SECOND } from "../../lab/sim/simulation.ts";
import type { Configuration } from "./configurations.ts";
import type { Facts } from "./facts.ts";
import { applied, type Edit, edited, type Model } from "./model.ts";

/** The default, which the simulation leaves alone. */
export const CONFIRM_TIMEOUT = 120 * SECOND;
const TOLERANCE = 2 * SECOND;
/** When scripts have hung for the whole countdown, the change still gets its hold and a probe. */
const AFTER_HUNG_SCRIPTS = 12 * SECOND;
export const RESPAWN_DELAY = 5 * SECOND;

/** How a fault can bear on a change that is on trial. */
export type Excuse = "link" | "hang" | "flash" | "stop";

export interface Trial {
  readonly source: string;
  /** Only a change from the controller has one. */
  readonly configuration: Configuration | undefined;
  /** What a change made at the shell consists of. */
  readonly content: Edit[];
  /** Made by someone else during the countdown. */
  readonly edits: Edit[];
  /** The files that a rollback puts back, and with them any edit made since. */
  readonly saved: readonly string[];
  readonly began: number;
  readonly excuses: Set<Excuse>;
  /** The processes that it depends on: its writer, and the commands that began or decide it. */
  readonly parties: number[];
  /** What the person at the shell has said. */
  decision?: "confirm" | "rollback";
  /** Whether the controller has answered while the new files were in place. */
  reached: boolean;
  filesAreBack: boolean;
}

export function ifKept(model: Model, { configuration, content, edits }: Trial): Model {
  const changed = configuration ? applied(model, configuration) : model;
  return [...content, ...edits].reduce(edited, changed);
}

/** An edit to a saved file survives only if it came after the restore, which `facts` shows. */
export function ifUndone(model: Model, { edits, saved }: Trial, facts: Facts): Model {
  const survives = ({ key, value }: Edit): boolean =>
    !saved.includes(`/etc/config/${key.split(".")[0]}`) || facts.get(key) === value;
  return edits.filter(survives).reduce(edited, model);
}

export function mayStay({ source, configuration, decision, reached }: Trial): boolean {
  if (decision === "confirm") return true;
  return reached && (configuration?.kind === "good" || source === "rollback");
}

/** Whether `now` is a right time for the old files to come back. */
export function isOnTime(trial: Trial, now: number, lastDeath: number): boolean {
  const { began, excuses, decision, configuration } = trial;
  const due = began + CONFIRM_TIMEOUT;
  const alive = due + (excuses.has("hang") ? AFTER_HUNG_SCRIPTS : 0);
  const respawned = lastDeath + RESPAWN_DELAY;
  // A change made at the shell has several parties, and its writer may have lived on.
  const afterDeath = configuration ? respawned : Math.max(respawned, alive);
  const latest = excuses.has("stop") ? afterDeath : alive;
  const mayBeEarly = decision === "rollback" || excuses.has("stop") || excuses.has("flash");
  return (mayBeEarly || now >= due - TOLERANCE) && now <= latest + TOLERANCE;
}
