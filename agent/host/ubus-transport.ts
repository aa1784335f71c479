import host from "belay:host";
import type { Stream, Transport } from "../../ubus-bindings/ubus/bus.ts";
import { after } from "./clock.ts";
import { onPath, type Root } from "./root.ts";
import { stream } from "./stream.ts";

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
