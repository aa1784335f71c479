import { answer, type Report } from "./answer.ts";
import type { Cancel, Transport } from "./bus.ts";
import { Connection } from "./connection.ts";
import { type Deadline, withDeadline } from "./deadline.ts";
import type { Endpoint } from "./endpoints.ts";
import { failureOf, hasStatus, Status, UbusError } from "./error.ts";
import { type Frame, MessageType } from "./frame.ts";

/** Milliseconds between tries, doubling from the first to the last. */
const FIRST_RETRY = 100;
const LAST_RETRY = 5000;

/** How far an endpoint has come on the present connection. */
interface Placement {
  objid?: number | undefined;
  attached?: boolean;
  /** The last failure reported, so that retries do not repeat it. */
  failure?: string | undefined;
}

/**
 * Opens a connection when one is needed, and keeps the endpoints on the bus through restarts of
 * ubusd and of the services that they subscribe to. With no endpoint it sets no timer.
 */
export class Session {
  readonly #transport: Transport;
  readonly #report: Report;
  readonly #endpoints = new Map<Endpoint, Placement>();
  #connection: Connection | undefined;
  /** The round of placing that is under way. Never rejects. */
  #placing: Promise<void> | undefined;
  #cancelRetry: Cancel | undefined;
  #retryDelay = FIRST_RETRY;
  #closed = false;

  constructor(transport: Transport, report: Report) {
    this.#transport = transport;
    this.#report = report;
  }

  /** A greeted connection, on which every endpoint added so far has had its try. */
  async connection(deadline: Deadline): Promise<Connection> {
    if (this.#closed) throw new UbusError(Status.ConnectionFailed, "the client is closed");
    const previous = this.#connection;
    const connection = this.#connect();
    if (connection !== previous) this.#place(connection);
    await deadline(connection.ready);
    if (this.#placing !== undefined) await deadline(this.#placing);
    return connection;
  }

  /** After a timeout: gives up a stream that may never make sense again. */
  dropIfStalled(): void {
    if (this.#connection?.stalled) this.#connection.close("ubusd does not answer");
  }

  add(endpoint: Endpoint): Cancel {
    const placement: Placement = {};
    if (!this.#closed) this.#endpoints.set(endpoint, placement);
    this.#place();
    return (): void => {
      if (this.#endpoints.delete(endpoint)) this.#withdraw(placement);
      if (this.#endpoints.size === 0) this.#stopRetrying();
    };
  }

  /** The id of an object that this session has on the bus now. */
  idOf(path: string): number | undefined {
    for (const [endpoint, { objid }] of this.#endpoints) {
      if (endpoint.object.objpath === path && objid !== undefined) return objid;
    }
    return undefined;
  }

  close(): void {
    this.#closed = true;
    this.#endpoints.clear();
    this.#stopRetrying();
    this.#connection?.close("the client is closed");
  }

  #connect(): Connection {
    if (this.#connection && !this.#connection.ended) return this.#connection;
    this.#connection = new Connection(this.#transport, {
      unasked: (frame): void => this.#receive(frame),
      closed: (): void => this.#lose(),
    });
    return this.#connection;
  }

  #lose(): void {
    for (const placement of this.#endpoints.values()) {
      placement.objid = undefined;
      placement.attached = false;
    }
    this.#retryLater();
  }

  #receive(frame: Frame): void {
    const { objid } = frame.attributes;
    if (!this.#connection || objid === undefined) return;
    const [endpoint, placement] = [...this.#endpoints].find(([, at]) => at.objid === objid) ?? [];
    if (frame.type === MessageType.Invoke) {
      void answer(this.#connection, frame, endpoint, this.#report);
    } else if (frame.type === MessageType.Unsubscribe && placement) {
      placement.attached = false;
      this.#retryLater();
    }
  }

  #place(connection?: Connection): void {
    if (this.#endpoints.size > 0) this.#placing ??= this.#placeAll(connection ?? this.#connect());
  }

  async #placeAll(connection: Connection): Promise<void> {
    // Lets the caller finish first: it may be about to cancel, or to add more.
    await undefined;
    // A Map's iterator also reaches the endpoints that are added on the way.
    for (const [endpoint, placement] of this.#endpoints) {
      if (!placement.attached) await this.#placeOne(connection, endpoint, placement);
    }
    this.#placing = undefined;
    if ([...this.#endpoints.values()].every(({ attached }) => attached)) this.#stopRetrying();
    else this.#retryLater();
  }

  async #placeOne(connection: Connection, endpoint: Endpoint, at: Placement): Promise<void> {
    try {
      await withDeadline(this.#transport, undefined, async (deadline) => {
        await deadline(connection.ready);
        if (at.objid === undefined) {
          await connection.request(deadline, MessageType.AddObject, endpoint.object, (reply) => {
            at.objid = reply.objid;
          });
        }
        if (at.objid === undefined) throw new UbusError(Status.NoData);
        // Set first: the loss of the target or of ubusd may come in one read with the answer.
        at.attached = true;
        if (this.#endpoints.has(endpoint)) await endpoint.attach?.(connection, deadline, at.objid);
      });
      at.failure = undefined;
    } catch (error) {
      at.attached = false;
      // What ubusd made of the request is unknown; hanging up clears it all.
      if (hasStatus(error, Status.Timeout)) connection.close("ubusd does not answer");
      const failure = failureOf(endpoint.subject, error);
      if (failure.message !== at.failure && this.#endpoints.has(endpoint)) this.#report(failure);
      at.failure = failure.message;
    }
    if (!this.#endpoints.has(endpoint) && !connection.ended) this.#withdraw(at);
  }

  #withdraw(placement: Placement): void {
    const { objid } = placement;
    placement.objid = undefined;
    if (objid !== undefined) this.#connection?.post(MessageType.RemoveObject, { objid });
  }

  #retryLater(): void {
    if (this.#cancelRetry || this.#endpoints.size === 0) return;
    this.#cancelRetry = this.#transport.after(this.#retryDelay, () => {
      this.#cancelRetry = undefined;
      this.#place();
    });
    this.#retryDelay = Math.min(this.#retryDelay * 2, LAST_RETRY);
  }

  #stopRetrying(): void {
    this.#cancelRetry?.();
    this.#cancelRetry = undefined;
    this.#retryDelay = FIRST_RETRY;
  }
}
