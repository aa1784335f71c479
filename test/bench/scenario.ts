import type { Agent } from "./agent.ts";
import type { Figure } from "./figure.ts";

export interface Bench {
  /** The path of the program that is measured. */
  readonly program: string;
  readonly belay: Agent;
  /** openwisp-config, if the user has supplied it. */
  readonly old: Agent | undefined;
}

/** The default export of each file in scenarios/. The file's name is the scenario's. */
export type Scenario = (bench: Bench) => Promise<Figure[]>;

/** Takes the same measurement of each agent, at the same time and so under the same load. */
export async function ofBoth<T>(
  bench: Bench,
  measure: (agent: Agent) => Promise<T>,
): Promise<{ belay: T; old: T | undefined }> {
  const [belay, old] = await Promise.all([measure(bench.belay), bench.old && measure(bench.old)]);
  return { belay, old };
}

/** Repeats a measurement that mostly waits. The runs overlap, but start well apart. */
export function staggered<T>(count: number, measure: () => Promise<T>): Promise<T[]> {
  const start = (index: number): Promise<T> =>
    new Promise((resolve) => setTimeout(resolve, index * 700)).then(measure);
  return Promise.all(Array.from({ length: count }, (_, index) => start(index)));
}
