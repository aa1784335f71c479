import type { Ledger, Owner } from "./ledger.ts";
import type { Step } from "./step.ts";
import type { Target } from "./target.ts";

export interface PlanRequest {
  /** All that the owner wants. What it set before and no longer wants is undone. */
  readonly target: Target;
  readonly owner: Owner;
  readonly ledger: Ledger;
  /** False to make each of the target's packages hold nothing else. */
  readonly merge: boolean;
  /** Packages that are merged even so. */
  readonly merged?: readonly string[];
  /** Sections to leave alone, such as `network.lan` or `system.@led`. */
  readonly unmanaged: readonly string[];
}

export interface Plan {
  /** Any software steps, file steps sorted by path, then service steps. */
  readonly steps: Step[];
  /** To keep once the steps are confirmed. After a rollback the old one still holds. */
  readonly ledger: Ledger;
  /** Lines for the log, with no secrets. */
  readonly notes: string[];
}
