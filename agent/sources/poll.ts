/** What asking a source comes to, whichever source it is. */
import type { Problem } from "../problems/problem.ts";

export interface Trouble {
  readonly ok: false;
  readonly problem: Problem;
  /** Absent when no reply came. */
  readonly status?: number;
  /** The pause that the server asked for, in milliseconds. */
  readonly retryAfter?: number | undefined;
}

export type Answer<Value> = { readonly ok: true; readonly value: Value } | Trouble;

export interface Poll {
  /** `failed` when the source's configuration is not the one in force. */
  readonly outcome: "unchanged" | "applied" | "staged" | "failed";
  /** Whether the source gave a well-formed answer. */
  readonly contact: boolean;
  readonly trouble?: Trouble | undefined;
  /** Why what the source offers was turned away before any try. */
  readonly rejection?: Problem | undefined;
  /** Milliseconds until something is due that should not wait for the interval. */
  readonly dueIn?: number | undefined;
}
