import type { Cancel } from "../../ubus-bindings/ubus/bus.ts";

/** The kernel's netlink sockets, as bare datagrams. */
export interface Netlink {
  /** Netlink's numbers are in the processor's own byte order. */
  readonly littleEndian: boolean;
  /**
   * Sends a request on a socket of its own, or throws. `receive` gets each datagram of the answer,
   * or null when the socket has failed, until the caller cancels.
   */
  send(protocol: number, request: Uint8Array, receive: (bytes: Uint8Array | null) => void): Cancel;
}
