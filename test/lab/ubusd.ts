/** A stand-in ubusd on a Unix socket, and the real client over Node's sockets. */
import { once } from "node:events";
import { mkdirSync, rmSync } from "node:fs";
import { createConnection, createServer, type Socket } from "node:net";
import { dirname } from "node:path";
import type { Stream, StreamEvents, Transport } from "../../ubus-bindings/ubus/bus.ts";
import { UbusClient } from "../../ubus-bindings/ubus/client.ts";
import { Broker } from "./ubusd/broker.ts";

export interface Ubusd {
  /** Hangs up on every client and removes the socket. */
  stop(): Promise<void>;
}

/** Makes the socket's folder, and replaces a socket that was left behind. */
export async function startUbusd(socketPath: string): Promise<Ubusd> {
  const broker = new Broker();
  const sockets = new Set<Socket>();
  const server = createServer((socket) => {
    const events = broker.accept({
      write: (bytes) => socket.write(bytes),
      close: () => socket.destroy(),
    });
    sockets.add(socket);
    socket.on("close", () => sockets.delete(socket));
    forward(socket, events);
  });
  mkdirSync(dirname(socketPath), { recursive: true });
  rmSync(socketPath, { force: true });
  await once(server.listen(socketPath), "listening");
  return {
    stop: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}

/** Close the client when done: its socket and its retries keep Node running. */
export function connectUbus(socketPath: string): UbusClient {
  return new UbusClient(socketTransport(socketPath));
}

export function socketTransport(socketPath: string): Transport {
  return {
    connect(events): Stream {
      const socket = createConnection(socketPath);
      forward(socket, events);
      return {
        write: (bytes) => socket.write(bytes),
        close: () => socket.off("close", events.closed).destroy(),
      };
    },
    after(milliseconds, callback) {
      const timer = setTimeout(callback, milliseconds);
      return () => clearTimeout(timer);
    },
  };
}

function forward(socket: Socket, events: StreamEvents): void {
  socket.on("data", events.data);
  socket.on("close", events.closed);
  // Every error is followed by "close".
  socket.on("error", () => {});
}
