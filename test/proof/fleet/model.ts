/** What a router should hold, worked out with three maps and none of the agent's planner. */
import type { Configuration } from "./configurations.ts";
import { type Facts, overlay } from "./facts.ts";

export interface Model {
  /** What the router would hold with no controller. */
  readonly own: Facts;
  /** The controller's last confirmed configuration. */
  readonly sent: Configuration | undefined;
  /** Local edits to what the controller manages. They last until it next applies. */
  readonly drift: Facts;
}

/** `uci set` of one option. No two have the same value. */
export interface Edit {
  readonly key: string;
  readonly value: string;
}

const STOCK_WIFI = "wireless.default_radio0";

export function expected({ own, sent, drift }: Model): Facts {
  return overlay([own, sent?.facts ?? new Map(), drift]);
}

export function applied({ own, sent }: Model, next: Configuration): Model {
  const tidied = sent ? own : new Map([...own].filter(([key]) => !key.startsWith(STOCK_WIFI)));
  return { own: tidied, sent: next, drift: new Map() };
}

export function edited(model: Model, { key, value }: Edit): Model {
  const layer = model.sent?.facts.has(key) ? "drift" : "own";
  return { ...model, [layer]: new Map(model[layer]).set(key, value) };
}
