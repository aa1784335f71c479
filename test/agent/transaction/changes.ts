import { BASE, hostname, LOCKOUT, section } from "../../lab/sim/simulation.ts";

/** Restarts the uplink, which then works as before. */
export const WAN_RESTART = {
  ...BASE,
  "etc/config/network": section("interface", "wan", { metric: 5 }),
};

export const WAN_LOCKOUT = { ...BASE, ...LOCKOUT };

/** Two changed packages, a new one, and a file in a new folder. */
export const BROAD = {
  ...WAN_RESTART,
  ...hostname("broad"),
  "etc/config/extra": section("thing", "main", { size: 1 }),
  "etc/extra/key": { content: "secret\n", mode: 0o600 },
};
