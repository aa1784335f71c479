/** Changes that a signed document brings, on a router with no controller. */
import { deepEqual } from "node:assert/strict";
import { BASE } from "../../lab/sim/simulation.ts";
import { documentOf } from "../../lab/static-site.ts";
import type { Kind } from "./kind.ts";

export const STATIC_KINDS: readonly Kind[] = [
  {
    name: "a signed document with a higher serial",
    from: BASE,
    to: BASE,
    signed: {
      from: documentOf(1, { general: { hostname: "first" } }),
      to: documentOf(2, { general: { hostname: "second" } }),
    },
    verify: (router) => deepEqual(router.uci("system.@system[0].hostname"), "second"),
  },
];
