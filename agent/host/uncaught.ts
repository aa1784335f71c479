import host from "belay:host";
import type { Log } from "../world/world.ts";
import { after } from "./clock.ts";
import { stderrLog } from "./log.ts";

let log: Log = stderrLog;

export function logUncaughtTo(destination: Log): void {
  log = destination;
}

export function describeUncaught(error: unknown): string {
  if (!(error instanceof Error)) return `unexpected error: ${String(error)}`;
  const frames = (error.stack ?? "").split("\n").map((frame) => frame.trim());
  return `unexpected ${error.name}: ${error.message} ${frames.join(" ")}`.trimEnd();
}

export function reportUncaught(error: unknown): void {
  log("error", describeUncaught(error));
}

/** From now on, whatever nobody catches is logged and the program goes on. */
export function watchUncaught(): void {
  const rejected = new Map<object, unknown>();
  let reportDue = false;
  const report = (): void => {
    const reasons = [...rejected.values()];
    rejected.clear();
    reportDue = false;
    for (const reason of reasons) reportUncaught(reason);
  };
  host.watchErrors(reportUncaught, (promise, reason, handled) => {
    if (handled) {
      rejected.delete(promise);
      return;
    }
    rejected.set(promise, reason);
    // A promise often gains its handler a moment after it is rejected.
    if (!reportDue) after(0, report);
    reportDue = true;
  });
}
