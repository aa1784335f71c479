import type { Cancel } from "../../ubus-bindings/ubus/bus.ts";

/** All times are milliseconds. */
export interface Clock {
  /** Since boot, the same in every process. Never jumps, so every deadline uses it. */
  monotonic(): number;
  /** Since 1970. Wrong until NTP has synced, so it only labels things. */
  wall(): number;
  after(milliseconds: number, callback: () => void): Cancel;
}
