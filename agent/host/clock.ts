import host from "belay:host";
import { clearTimeout, setTimeout } from "qjs:os";
import type { Cancel } from "../../ubus-bindings/ubus/bus.ts";
import type { Clock } from "../world/clock.ts";

/** The event loop holds a wait in 32 bits, so a longer one is made in stages. */
const LONGEST_WAIT = 2 ** 30;

export function after(milliseconds: number, callback: () => void): Cancel {
  let timer: number;
  const wait = (left: number): void => {
    timer =
      left > LONGEST_WAIT
        ? setTimeout(() => wait(left - LONGEST_WAIT), LONGEST_WAIT)
        : setTimeout(callback, Math.ceil(left));
  };
  wait(milliseconds);
  return (): void => clearTimeout(timer);
}

export const clock: Clock = { monotonic: host.monotonic, wall: Date.now, after };
