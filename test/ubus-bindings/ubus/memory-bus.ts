import type { Stream, StreamEvents, Transport } from "../../../ubus-bindings/ubus/bus.ts";
import { UbusClient } from "../../../ubus-bindings/ubus/client.ts";
import { Broker } from "../../lab/ubusd/broker.ts";
import { socketTransport } from "../../lab/ubusd.ts";

/** Node's timers, so that vitest can fake them. */
export const { after } = socketTransport("");

/** The stand-in ubusd without sockets: bytes arrive in the next microtask. */
export class MemoryBus implements Transport {
  readonly after = after;
  /** When each connection was tried. */
  readonly attempts: number[] = [];
  /** What the clients reported. */
  readonly reports: string[] = [];
  /** The clients' ends of the open connections. */
  readonly ends = new Set<StreamEvents>();
  #broker: Broker | undefined = new Broker();

  client(): UbusClient {
    return new UbusClient(this, (error) => this.reports.push(error.message));
  }

  start(): void {
    this.#broker = new Broker();
  }

  stop(): void {
    this.#broker = undefined;
    const ends = [...this.ends];
    this.ends.clear();
    for (const end of ends) end.closed();
  }

  connect(client: StreamEvents): Stream {
    this.attempts.push(Date.now());
    if (!this.#broker) throw new Error("No such file or directory");
    this.ends.add(client);
    const server = this.#broker.accept({
      write: (bytes) => queueMicrotask(() => this.ends.has(client) && client.data(bytes)),
      close: () => this.ends.delete(client) && client.closed(),
    });
    return {
      write: (bytes) => queueMicrotask(() => server.data(bytes)),
      close: () => this.ends.delete(client) && queueMicrotask(server.closed),
    };
  }
}
