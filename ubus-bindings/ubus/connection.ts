import type { Stream, Transport, UbusTable } from "./bus.ts";
import type { Deadline } from "./deadline.ts";
import { decodeTable } from "./decode.ts";
import { encodeTable } from "./encode.ts";
import { asUbusError, hasStatus, malformed, Status, UbusError } from "./error.ts";
import {
  type Attributes,
  encodeFrame,
  type Frame,
  FrameReader,
  MAX_BLOB,
  MessageType,
} from "./frame.ts";
import type { EncodableTable } from "./values.ts";

export interface ConnectionEvents {
  /** A frame that answers no request. Must not throw. */
  unasked(frame: Frame): void;
  closed(): void;
}

interface Pending {
  readonly peer: number;
  data(attributes: Attributes): void;
  resolve(status: number): void;
  reject(error: UbusError): void;
}

const SEQ_COUNT = 0x10000;

/** One socket to ubusd, from its greeting to its end. Every id learnt on it dies with it. */
export class Connection {
  /** Settles at the greeting or at the end, whichever comes first. Never rejects. */
  readonly ready: Promise<void>;
  /** The object ids that lookups have given, by path. */
  readonly ids = new Map<string, number>();
  readonly #events: ConnectionEvents;
  readonly #reader = new FrameReader();
  readonly #pending = new Map<number, Pending>();
  #stream: Stream | undefined;
  #becomeReady: (() => void) | undefined;
  #greeted = false;
  #end: UbusError | undefined;
  #seq = 0;

  /** Never throws: a socket that cannot be opened gives a connection that has ended. */
  constructor(transport: Transport, events: ConnectionEvents) {
    this.#events = events;
    this.ready = new Promise((resolve) => {
      this.#becomeReady = resolve;
    });
    try {
      this.#stream = transport.connect({
        data: (bytes): void => this.#receive(bytes),
        closed: (): void => this.close(this.#greeted ? "ubusd hung up" : "cannot reach ubusd"),
      });
      if (this.#end) this.#stream.close();
    } catch (error) {
      this.close(`cannot reach ubusd (${reasonOf(error)})`);
    }
  }

  get ended(): boolean {
    return this.#end !== undefined;
  }

  /** Whether ubusd owes a greeting or the rest of a frame, and no request waits for it. */
  get stalled(): boolean {
    return this.#pending.size === 0 && (!this.#greeted || this.#reader.midFrame);
  }

  /** Fails every pending request with this reason. */
  close(reason: string): void {
    if (this.#end) return;
    this.#end = new UbusError(Status.ConnectionFailed, reason);
    this.#stream?.close();
    this.#becomeReady?.();
    for (const pending of this.#pending.values()) pending.reject(this.#end);
    this.#events.closed();
  }

  /** Throws only if the frame cannot be encoded. After the end it does nothing. */
  write(frame: Frame): void {
    const bytes = encodeFrame(frame);
    try {
      if (!this.#end) this.#stream?.write(bytes);
    } catch (error) {
      this.close(`cannot write to ubusd (${reasonOf(error)})`);
    }
  }

  /** Sends a request whose answer is of no interest. */
  post(type: number, attributes: Attributes, peer = 0): void {
    const seq = this.#nextSeq();
    this.write({ type, seq, peer, attributes });
  }

  /**
   * Sends a request and resolves to its data, all parts merged. `each` sees every DATA frame
   * before the frames behind it are handled, which a promise could not offer.
   */
  async request(
    deadline: Deadline,
    type: number,
    attributes: Attributes,
    each?: (reply: Attributes) => void,
    omit?: readonly string[],
  ): Promise<UbusTable> {
    const seq = this.#nextSeq();
    const peer = type === MessageType.Invoke ? (attributes.objid ?? 0) : 0;
    let table: UbusTable | undefined;
    let size = 0;
    const data = (reply: Attributes): void => {
      each?.(reply);
      if (!reply.data) return;
      size += reply.data.length;
      if (size > MAX_BLOB) throw new UbusError(Status.NoMemory, "the reply is larger than 1 MiB");
      table = decodeTable(reply.data, table, omit);
    };
    try {
      const status = await deadline(
        new Promise<number>((resolve, reject) => {
          this.#pending.set(seq, { peer, data, resolve, reject });
          this.write({ type, seq, peer, attributes });
        }),
      );
      if (status !== Status.Ok) throw new UbusError(status, undefined, table);
      return table ?? {};
    } finally {
      this.#pending.delete(seq);
    }
  }

  invoke(
    deadline: Deadline,
    objid: number,
    method: string,
    args: EncodableTable,
    omit?: readonly string[],
  ): Promise<UbusTable> {
    return this.request(
      deadline,
      MessageType.Invoke,
      { objid, method, data: encodeTable(args) },
      undefined,
      omit,
    );
  }

  /** The paths that match, as ubusd sorts them. */
  async list(deadline: Deadline, pattern: string): Promise<string[]> {
    const paths: string[] = [];
    try {
      await this.request(deadline, MessageType.Lookup, { objpath: pattern }, ({ objpath }) => {
        if (objpath !== undefined) paths.push(objpath);
      });
    } catch (error) {
      if (!hasStatus(error, Status.NotFound)) throw error;
    }
    return paths;
  }

  /** Asks ubusd for the id of exactly this path, and remembers it in `ids`. */
  async lookUp(deadline: Deadline, path: string): Promise<number> {
    let id: number | undefined;
    this.ids.delete(path);
    await this.request(deadline, MessageType.Lookup, { objpath: path }, (reply) => {
      if (reply.objpath === path) id = reply.objid;
    });
    if (id === undefined) {
      // ubusd reports success but names nothing when every method is forbidden to this user.
      throw new UbusError(path.endsWith("*") ? Status.NotFound : Status.PermissionDenied);
    }
    this.ids.set(path, id);
    return id;
  }

  #nextSeq(): number {
    if (this.#end) throw this.#end;
    if (this.#pending.size >= SEQ_COUNT) throw new UbusError(Status.NoMemory, "too many calls");
    do this.#seq = (this.#seq + 1) % SEQ_COUNT;
    while (this.#pending.has(this.#seq));
    return this.#seq;
  }

  #receive(bytes: Uint8Array): void {
    try {
      for (const frame of this.#reader.read(bytes)) {
        if (this.#end) return;
        this.#dispatch(frame);
      }
    } catch (error) {
      this.close(reasonOf(error));
    }
  }

  #dispatch(frame: Frame): void {
    const { type, seq, peer, attributes } = frame;
    if (!this.#greeted) {
      if (type !== MessageType.Hello) throw malformed("ubusd's greeting is missing");
      this.#greeted = true;
      this.#becomeReady?.();
      return;
    }
    if (type !== MessageType.Data && type !== MessageType.Status) {
      this.#events.unasked(frame);
      return;
    }
    const pending = this.#pending.get(seq);
    if (pending?.peer !== peer) return;
    try {
      if (type === MessageType.Data) pending.data(attributes);
      else pending.resolve(attributes.status ?? Status.ParseError);
    } catch (error) {
      // ubusd relays data unchecked, so a bad table is one service's fault and fails one call.
      pending.reject(asUbusError(error, Status.ParseError));
    }
  }
}

function reasonOf(error: unknown): string {
  return asUbusError(error, Status.ConnectionFailed).message;
}
