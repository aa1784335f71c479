/** belay's ubus events. Whichever process has the news sends it, so none needs the daemon. */
import type { UbusTable } from "../../ubus-bindings/ubus/bus.ts";
import type { Problem } from "../problems/problem.ts";
import type { Poll } from "../sources/poll.ts";
import type { Source } from "../store/record.ts";
import type { World } from "../world/world.ts";

const PATIENCE = 1000;
/** The problems of a request that got no reply. */
const NO_REPLY = /^(?:dns-failed|unreachable|tls-failed|clock-wrong)$/;

/** Never fails: without ubusd nobody is listening. */
function send({ ubus }: World, event: string, data: UbusTable): Promise<void> {
  return ubus.send(`belay.${event}`, data, { timeout: PATIENCE }).catch(() => {});
}

export function sendApplied(world: World, source: Source, generation: number): Promise<void> {
  return send(world, "applied", { source, generation });
}

export function sendRestored(world: World, source: Source, cause: Problem): Promise<void> {
  return send(world, "restored", { source, problem: { ...cause } });
}

/** Sends `online` or `offline` when the polls show that contact with the source has come or gone. */
export class ContactEvents {
  private isOnline: boolean | undefined;

  update(world: World, { contact, trouble }: Poll): void {
    // A round that failed on the router itself says nothing about the source.
    const failure =
      trouble && (trouble.status || NO_REPLY.test(trouble.problem.code)) && trouble.problem;
    if (contact === this.isOnline || !(contact || failure)) return;
    this.isOnline = contact;
    if (contact) void send(world, "online", {});
    else void send(world, "offline", { problem: { ...failure } });
  }
}
