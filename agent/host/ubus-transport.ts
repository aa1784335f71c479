import host from "belay:host";
import { close, setReadHandler } from "qjs:os";
import type { Stream, StreamEvents, Transport } from "../../ubus-bindings/ubus/bus.ts";
import { after } from "./clock.ts";
import { Outbox } from "./outbox.ts";
import { onPath, type Root } from "./root.ts";

const SOCKET = "/var/run/ubus/ubus.sock";
/** Where ubusd listened before OpenWrt 21.02. */
const OLDER_SOCKET = "/var/run/ubus.sock";

export function ubusTransport(root: Root): Transport {
  return { after, connect: (events): Stream => stream(connect(root), events) };
}

function connect(root: Root): number {
  const attempt = (path: string): number =>
    onPath(path, () => host.connect(root.locate(path), false));
  try {
    return attempt(SOCKET);
  } catch (error) {
    try {
      return attempt(OLDER_SOCKET);
    } catch {
      throw error;
    }
  }
}

function stream(fd: number, events: StreamEvents): Stream {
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
