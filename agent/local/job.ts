/**
 * A change made at the shell is run by a detached process, so that its countdown outlives the SSH
 * session. The command that was typed only hands over the job and follows its progress.
 */
import type { Problem } from "../problems/problem.ts";

export type Task =
  /** The client runs a command, once the snapshot is safe. It may take `limit` milliseconds. */
  | { readonly kind: "guard-command"; readonly limit: number }
  | { readonly kind: "guard-staged" }
  | { readonly kind: "return"; readonly generation: string };

/** The client's note. */
export interface Job {
  readonly id: number;
  readonly task: Task;
  /** Seconds, in place of `confirm_timeout`. */
  readonly timeout?: number | undefined;
  /** Added when the client's command has started: its process group. */
  readonly commandGroup?: number;
  /** Added when the client's command has ended: what was wrong with it, or null. */
  readonly commandFault?: string | null;
}

export type Progress =
  | { readonly state: "snapshotted" }
  /** `probed` when the controller's answer confirms it too. */
  | { readonly state: "counting"; readonly seconds: number; readonly probed: boolean }
  | { readonly state: "unchanged" }
  | { readonly state: "confirmed"; readonly generation: number }
  | { readonly state: "failed"; readonly problem: Problem };

/** The worker's note. */
export type ProgressNote = Progress & { readonly id: number };

/** How often each side looks at the other's note. */
export const LOOK_PERIOD = 50;
