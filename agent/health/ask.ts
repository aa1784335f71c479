import type { CallOptions, Ubus } from "../../ubus-bindings/ubus/bus.ts";
import { within } from "../world/wait.ts";
import type { World } from "../world/world.ts";

/** Shorter than a collector's deadline, so that it still has time for its fallback. */
const CALL_DEADLINE = 2000;

/** A service's reply, or undefined when it is missing, broken or late. */
export function ask<Reply>(
  { clock, ubus }: World,
  call: (ubus: Ubus, options: CallOptions) => Promise<Reply>,
): Promise<Reply | undefined> {
  const reply = call(ubus, { timeout: CALL_DEADLINE });
  return within(clock, CALL_DEADLINE, reply).catch(() => undefined);
}
