import host from "belay:host";
import { close, setReadHandler } from "qjs:os";
import type { Stream, StreamEvents } from "../../ubus-bindings/ubus/bus.ts";
import { Outbox } from "./outbox.ts";

export function dial(address: string, port: number, events: StreamEvents): Stream {
  return stream(host.dial(address, `${port}`), events);
}

/** Takes over a non-blocking socket. */
export function stream(fd: number, events: StreamEvents): Stream {
  const outbox = new Outbox(fd);
  let open = true;
  const hangUp = (): void => {
    if (!open) return;
    open = false;
    outbox.discard();
    setReadHandler(fd, null);
    close(fd);
  };
  setReadHandler(fd, () => {
    const bytes = host.read(fd);
    if (bytes) events.data(bytes);
    if (bytes !== null) return;
    hangUp();
    events.closed();
  });
  return {
    write(bytes: Uint8Array): void {
      if (open) outbox.write(bytes);
    },
    close: hangUp,
  };
}
