import type { Ledger } from "../plan/ledger.ts";
import { servicesFor } from "../plan/services.ts";
import type { FileStep } from "../plan/step.ts";
import { loadLedger } from "../store/ledger.ts";
import { formatRecord, type PolledSource, type Source } from "../store/record.ts";
import { type Change, nextHead } from "../transaction/change.ts";
import type { Probe } from "../transaction/contact.ts";
import type { Outsider } from "../transaction/transact.ts";
import type { World } from "../world/world.ts";

export interface LocalChange {
  readonly change: Change;
  /** Without one, only `belay confirm` keeps the change. */
  readonly probe?: Probe | undefined;
  /** Kept as soon as it has been reloaded. */
  readonly unproven?: boolean;
  readonly outsider?: Outsider;
}

/** A change that leaves the ledger as it is, so that where it meets the controller's it is drift. */
export function handEdit(
  world: World,
  source: Exclude<Source, PolledSource>,
  steps: readonly FileStep[],
  ledger: Ledger = loadLedger(world),
): Change {
  return {
    origin: { source },
    steps: [...steps, ...servicesFor(world.files, steps)],
    record: formatRecord(nextHead(world, source, steps), ledger),
  };
}
