import type { ServedFiles } from "../../lab/controller/controller.ts";
import type { AgentSettings } from "../../lab/router/settings.ts";
import type { SimRouter } from "../../lab/sim/router.ts";
import type { Simulation } from "../../lab/sim/simulation.ts";
import type { Scene } from "./scene.ts";

/** A kind of change, to be put through every cut, kill and disk fault. */
export interface Kind {
  readonly name: string;
  /** What the router has applied before the change. Without it, it has not even registered. */
  readonly from?: ServedFiles;
  /** A router on which another agent has applied `from`. It is to have these settings. */
  inherit?(settings: Required<Pick<AgentSettings, "belay" | "monitoring">>): Simulation;
  /** Further history, after `from` has been applied. */
  prepare?(sim: Simulation): Promise<void> | void;
  /** At each power-on, before anything runs. */
  equip?(router: SimRouter): void;
  /** What the controller serves from the start of the change. */
  readonly to: ServedFiles;
  /** The documents before and after, for a router on the static source. It asks no controller. */
  readonly signed?: { readonly from: string; readonly to: string };
  /** What the controller must hear in the end. `applied` if unset. */
  readonly report?: "error";
  /** A person's commands. Nobody repeats them, so such a change may also end undone. */
  act?(scene: Scene): Promise<void>;
  /** `act` stops the daemon, and starts another. */
  readonly restartsDaemon?: true;
  /** The controller's answer is no proof of this change: only `belay confirm` is. */
  readonly awaitsPerson?: true;
  /** Makes sure that an undisturbed run does what the name says. */
  verify(router: SimRouter): void;
}
