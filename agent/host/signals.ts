import host, { type SignalName } from "belay:host";
import { setReadHandler } from "qjs:os";
import { reportUncaught } from "./uncaught.ts";

const handlers = new Map<SignalName, (() => void)[]>();

export function onSignal(signal: SignalName, handler: () => void): void {
  handlers.set(signal, [...(handlers.get(signal) ?? []), handler]);
  setReadHandler(host.catchSignal(signal), deliver);
}

function deliver(): void {
  for (const handler of host.takeSignals().flatMap((signal) => handlers.get(signal) ?? [])) {
    try {
      handler();
    } catch (error) {
      reportUncaught(error);
    }
  }
}
