import type { Report } from "./answer.ts";
import type { CallOptions, Cancel, Transport, Ubus, UbusMethod, UbusTable } from "./bus.ts";
import type { Connection } from "./connection.ts";
import { type Deadline, withDeadline } from "./deadline.ts";
import { encodeTable } from "./encode.ts";
import { eventListener, type Listener, publication, subscription } from "./endpoints.ts";
import { failureOf, hasStatus, Status, UbusError } from "./error.ts";
import { EVENT_OBJECT, MessageType } from "./frame.ts";
import { Session } from "./session.ts";
import type { EncodableTable } from "./values.ts";

/**
 * A ubus client that connects at first use. A request waits for the `listen`, `subscribe` and
 * `publish` made before it, so a program can listen, then read the state, and miss nothing.
 */
export class UbusClient implements Ubus {
  readonly #transport: Transport;
  readonly #session: Session;

  /** `report` hears of handlers that threw and of objects that cannot be put on the bus. */
  constructor(transport: Transport, report: Report = (): void => {}) {
    this.#transport = transport;
    this.#session = new Session(transport, report);
  }

  /** A reply in several parts is merged into one table; none gives an empty one. */
  call(
    object: string,
    method: string,
    args: EncodableTable = {},
    options?: CallOptions,
  ): Promise<UbusTable> {
    return this.#run(`call ${object} ${method}`, options, async (connection, deadline) => {
      const known = connection.ids.get(object);
      const id = known ?? (await connection.lookUp(deadline, object));
      try {
        return await connection.invoke(deadline, id, method, args, options?.omit);
      } catch (error) {
        if (known === undefined || !hasStatus(error, Status.NotFound)) throw error;
        // Under an unchanged id the service itself said "not found", and must not run twice.
        const fresh = await connection.lookUp(deadline, object);
        if (fresh === known) throw error;
        return connection.invoke(deadline, fresh, method, args, options?.omit);
      }
    });
  }

  list(pattern: string, options?: CallOptions): Promise<string[]> {
    return this.#run(`list ${pattern}`, options, (connection, deadline) =>
      connection.list(deadline, pattern),
    );
  }

  /** ubusd never hands an event to the client that sent it. */
  async send(event: string, data: EncodableTable, options?: CallOptions): Promise<void> {
    await this.#run(`send ${event}`, options, (connection, deadline) =>
      connection.invoke(deadline, EVENT_OBJECT, "send", { id: event, data }),
    );
  }

  listen(pattern: string, listener: Listener): Cancel {
    return this.#session.add(eventListener(pattern, listener));
  }

  /** Hears the notifications of another client's object, whenever that object exists. */
  subscribe(object: string, listener: Listener): Cancel {
    return this.#session.add(subscription(object, listener));
  }

  /** While another client holds the path, this one keeps trying for it. */
  publish(object: string, methods: Readonly<Record<string, UbusMethod>>): Cancel {
    return this.#session.add(publication(object, methods));
  }

  /** Tells the subscribers of an object that this client publishes, and asks for no replies. */
  notify(object: string, type: string, data: EncodableTable, options?: CallOptions): Promise<void> {
    return this.#run(`notify ${object} ${type}`, options, async (connection) => {
      const objid = this.#session.idOf(object);
      if (objid === undefined) throw new UbusError(Status.NotFound);
      const attributes = { objid, method: type, data: encodeTable(data), noReply: true };
      connection.post(MessageType.Notify, attributes, objid);
    });
  }

  /** Final: pending and later requests fail, and nothing reconnects. */
  close(): void {
    this.#session.close();
  }

  async #run<Result>(
    subject: string,
    options: CallOptions | undefined,
    work: (connection: Connection, deadline: Deadline) => Promise<Result>,
  ): Promise<Result> {
    try {
      return await withDeadline(this.#transport, options?.timeout, async (deadline) =>
        work(await this.#session.connection(deadline), deadline),
      );
    } catch (error) {
      if (hasStatus(error, Status.Timeout)) this.#session.dropIfStalled();
      throw failureOf(subject, error);
    }
  }
}
