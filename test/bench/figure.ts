/** What a scenario gives, and how it is judged. */

export type Unit = "ms" | "MB" | "kB" | "processes" | "times";

export interface Figure {
  readonly what: string;
  readonly unit: Unit;
  /** Undefined when it could not be measured here; `note` then says why. */
  readonly belay: number | undefined;
  /** The most that belay may cost. A figure without one is only for information. */
  readonly limit?: number | undefined;
  /** What openwisp-config cost in this run. */
  readonly old?: number | undefined;
  readonly note?: string | undefined;
}

export type Verdict = "met" | "MISSED" | "not measured" | "no target";

export function verdictOf({ belay, limit }: Figure): Verdict {
  if (belay === undefined) return "not measured";
  if (limit === undefined) return "no target";
  return belay <= limit ? "met" : "MISSED";
}

export function median(values: readonly number[]): number {
  if (values.length === 0) throw new Error("There is no sample to take a median of.");
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] as number) + (sorted[Math.ceil(middle)] as number)) / 2;
}

/** The target of costing at most 1/`divisor` of openwisp-config's CPU. */
export interface Share {
  readonly divisor: number;
  /** Milliseconds that stand for openwisp-config when it is not run. */
  readonly recorded: number;
}

export function shareFigure(
  what: string,
  { belay, old }: { belay: number; old?: number | undefined },
  { divisor, recorded }: Share,
): Figure {
  const whole = old ?? recorded;
  const basis = old === undefined ? ` of the recorded ${recorded} ms` : "";
  const note = `1/${(whole / belay).toFixed(1)}${basis}; the target is 1/${divisor}`;
  return { what, unit: "ms", belay, old, limit: whole / divisor, note };
}
