export type Invariant =
  /** The six promises, in order. */
  | "whole"
  | "confirmed"
  | "checked"
  | "unmanaged"
  | "alive"
  | "idle"
  | "deadline"
  | "reports"
  | "secrets"
  | "convergence";

export class Violation extends Error {
  readonly invariant: Invariant;

  constructor(invariant: Invariant, message: string) {
    super(`${invariant}: ${message}`);
    this.invariant = invariant;
  }
}

/** How often each thing happened, by `group: name`. */
export type Counts = Record<string, number>;

/** What happened in one run, and the first invariant that broke. */
export class Verdict {
  readonly counts: Counts = {};
  /** The latest events, dated, for the account of a failure. */
  readonly story: string[] = [];
  violation: Violation | undefined;
  readonly #now: () => number;

  constructor(now: () => number) {
    this.#now = now;
  }

  note(event: string, detail = ""): void {
    this.counts[event] = (this.counts[event] ?? 0) + 1;
    if (!this.violation) this.story.push(`${this.#now() / 1000} * ${event} ${detail}`.trimEnd());
  }

  /** Never throws, because it is often called from inside the agent, which would catch that. */
  demand(invariant: Invariant, holds: unknown, otherwise: string): void {
    if (holds) return;
    this.violation ??= new Violation(invariant, `${otherwise}, at ${this.#now() / 1000} s`);
  }
}
