/**
 * A change made at the shell is run by a detached process, so that its countdown outlives the SSH
 * session. The command that was typed only hands over the job and follows its progress.
 */
import type { Problem } from "../problems/problem.ts";

export type Task =
  /** The client runs a command, once the snapshot is safe. It may take `limit` milliseconds. */
  | { readonly kind: "guard-command"; readonly limit: number }
  | { readonly kind: "guard-staged" }
  | { readonly kind: "return"; readonly generation: string }
  /** `input` is made by `applyTask`, and may hold secrets. */
  | { readonly kind: "apply"; readonly input: string; readonly unproven: boolean };

/** What was asked for. A staged one lives on flash, so its fields never change their meaning. */
export interface Order {
  readonly task: Task;
  /** Seconds, in place of `confirm_timeout`. */
  readonly timeout?: number | undefined;
}

/** The client's note. */
export interface Job extends Order {
  readonly id: number;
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
