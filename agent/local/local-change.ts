import { servicesFor } from "../plan/services.ts";
import type { FileStep } from "../plan/step.ts";
import { loadLedger } from "../store/ledger.ts";
import { formatRecord, type Source } from "../store/record.ts";
import { type Change, nextHead } from "../transaction/change.ts";
import type { Probe } from "../transaction/contact.ts";
import type { Outsider } from "../transaction/transact.ts";
import type { World } from "../world/world.ts";

export interface LocalChange {
  readonly change: Change;
  /** Without one, only `belay confirm` keeps the change. */
  readonly probe?: Probe | undefined;
  readonly outsider?: Outsider;
}

/** A change that leaves the ledger as it is, so that where it meets the controller's it is drift. */
export function handEdit(
  world: World,
  source: Exclude<Source, "controller">,
  steps: readonly FileStep[],
): Change {
  const ledger = loadLedger(world);
  return {
    origin: { source },
    steps: [...steps, ...servicesFor(world.files, steps)],
    record: formatRecord(nextHead(world, source, steps), ledger),
  };
}
