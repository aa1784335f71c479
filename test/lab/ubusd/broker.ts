import { randomInt } from "node:crypto";
import type { Stream, StreamEvents } from "../../../ubus-bindings/ubus/bus.ts";
import { encodeTable } from "../../../ubus-bindings/ubus/encode.ts";
import { Status, UbusError } from "../../../ubus-bindings/ubus/error.ts";
import { decodeExactly } from "../../../ubus-bindings/ubus/exact.ts";
import {
  type Attributes,
  EVENT_OBJECT,
  encodeFrame,
  type Frame,
  FrameReader,
  MessageType,
} from "../../../ubus-bindings/ubus/frame.ts";
import {
  type EncodableTable,
  OrderedTable,
  Sized,
  ValueType,
} from "../../../ubus-bindings/ubus/values.ts";
import { type BusObject, type Client, matches, Objects } from "./objects.ts";

/** There are no access lists: every client counts as root. */
const ROOT = { user: "root", group: "root" };

/** Returned for a request whose STATUS comes from elsewhere, or never. */
const NO_STATUS = undefined;

/** What ubusd does, over any streams. It has no timers, as the real one has none. */
export class Broker {
  readonly #newId: () => number;
  readonly #clients = new Map<number, Client>();
  readonly #objects: Objects;

  /** Ids below 1024 are ubusd's own. */
  constructor(newId: () => number = () => randomInt(1024, 2 ** 32)) {
    this.#newId = newId;
    this.#objects = new Objects(newId);
  }

  /** Greets a new client. Feed what it sends to the result. */
  accept(stream: Stream): StreamEvents {
    const client = { id: this.#newId(), stream };
    const reader = new FrameReader();
    this.#clients.set(client.id, client);
    send(client, MessageType.Hello, 0, client.id, {});
    return {
      data: (bytes) => {
        try {
          for (const frame of reader.read(bytes)) this.#receive(client, frame);
        } catch (error) {
          if (!(error instanceof UbusError)) throw error;
          stream.close();
          this.#forget(client);
        }
      },
      closed: () => this.#forget(client),
    };
  }

  #forget(client: Client): void {
    this.#clients.delete(client.id);
    for (const object of this.#objects.all()) if (object.owner === client) this.#remove(object);
  }

  #receive(client: Client, frame: Frame): void {
    let status: number | undefined;
    try {
      status = this.#handle(client, frame);
    } catch (error) {
      if (!(error instanceof UbusError)) throw error;
      status = error.status;
    }
    if (status !== NO_STATUS) send(client, MessageType.Status, frame.seq, frame.peer, { status });
  }

  #handle(client: Client, frame: Frame): number | undefined {
    const { attributes } = frame;
    const reply = (data: Attributes) => send(client, MessageType.Data, frame.seq, frame.peer, data);
    switch (frame.type) {
      case MessageType.Ping:
        reply(attributes);
        return Status.Ok;
      case MessageType.Lookup:
        return this.#lookUp(attributes.objpath, reply);
      case MessageType.AddObject: {
        const object = this.#objects.add(client, attributes);
        this.#announce("ubus.object.add", object);
        reply({ objid: object.id, objtype: attributes.signature && object.type?.id });
        return Status.Ok;
      }
      case MessageType.RemoveObject: {
        const object = this.#objects.owned(client, attributes.objid, Status.PermissionDenied);
        const objtype = this.#objects.isLastOfType(object) ? object.type?.id : undefined;
        reply({ objid: object.id, objtype });
        this.#remove(object);
        return Status.Ok;
      }
      case MessageType.Invoke:
        return this.#invoke(client, frame);
      case MessageType.Data:
      case MessageType.Status:
        return this.#relay(client, frame);
      case MessageType.Subscribe:
        return this.#subscribe(client, attributes);
      case MessageType.Unsubscribe: {
        const subscriber = this.#objects.owned(client, attributes.objid, Status.InvalidArgument);
        return unsubscribe(subscriber, this.#objects.get(attributes.target));
      }
      case MessageType.Notify:
        return this.#notify(client, frame);
      default:
        return Status.InvalidCommand;
    }
  }

  #lookUp(pattern: string | undefined, reply: (data: Attributes) => void): number {
    if (pattern === "") return Status.InvalidArgument;
    const found = this.#objects.matching(pattern ?? "*");
    for (const { path, id, type } of found) {
      if (type) reply({ objpath: path, objid: id, objtype: type.id, signature: type.signature });
    }
    return found.length > 0 || pattern === undefined ? Status.Ok : Status.NotFound;
  }

  #invoke(caller: Client, { seq, attributes }: Frame): number | undefined {
    const { objid, method, data } = attributes;
    if (method === undefined) return Status.InvalidArgument;
    if (objid === EVENT_OBJECT) return this.#eventCall(caller, method, data);
    const { owner } = this.#objects.get(objid);
    send(owner, MessageType.Invoke, seq, caller.id, { objid, method, ...ROOT, data });
    return NO_STATUS;
  }

  #relay(owner: Client, { type, seq, peer, attributes }: Frame): undefined {
    const object = this.#objects.find(attributes.objid);
    const caller = this.#clients.get(peer);
    if (object?.owner === owner && caller) send(caller, type, seq, object.id, attributes);
    return NO_STATUS;
  }

  /** As in ubusd, an argument of the wrong type or width counts as absent. */
  #eventCall(client: Client, method: string, data: Uint8Array | undefined): number {
    if (method !== "register" && method !== "send") return Status.InvalidCommand;
    const args = new Map(data && decodeExactly(data).members);
    if (method === "send") {
      const [id, table] = [args.get("id"), args.get("data")];
      if (typeof id !== "string" || !(table instanceof OrderedTable)) return Status.InvalidArgument;
      if (id.startsWith("ubus.")) return Status.PermissionDenied;
      this.#broadcast(id, table, client);
      return Status.Ok;
    }
    const [id, pattern] = [args.get("object"), args.get("pattern")];
    if (!(id instanceof Sized) || id.type !== ValueType.Int32) return Status.InvalidArgument;
    if (typeof pattern !== "string" || pattern === "") return Status.InvalidArgument;
    const listener = this.#objects.owned(client, Number(id.value) >>> 0, Status.PermissionDenied);
    listener.patterns.push(pattern);
    return Status.Ok;
  }

  #broadcast(event: string, table: EncodableTable, sender?: Client): void {
    const data = encodeTable(table);
    for (const object of this.#objects.all()) {
      if (object.owner !== sender && object.patterns.some((pattern) => matches(pattern, event))) {
        tell(object, MessageType.Invoke, { method: event, data });
      }
    }
  }

  #announce(event: string, { id, path }: BusObject): void {
    if (path !== undefined) this.#broadcast(event, { id: new Sized("Int32", id), path });
  }

  #subscribe(client: Client, { objid, target: targetId }: Attributes): number {
    const subscriber = this.#objects.owned(client, objid, Status.InvalidArgument);
    const target = this.#objects.get(targetId);
    if (target.owner === client) return Status.InvalidArgument;
    if (target.subscribers.size === 0) tell(target, MessageType.Notify, { active: true });
    target.subscribers.add(subscriber);
    return Status.Ok;
  }

  #notify(client: Client, { seq, peer, attributes }: Frame): number | undefined {
    const { objid, method, data, noReply } = attributes;
    if (method === undefined) return Status.InvalidArgument;
    const subscribers = [
      ...this.#objects.owned(client, objid, Status.PermissionDenied).subscribers,
    ];
    if (!noReply) {
      const ids = subscribers.map(({ id }) => id);
      send(client, MessageType.Status, seq, peer, { objid, subscribers: ids, status: Status.Ok });
    }
    for (const { owner, id } of subscribers) {
      const call = { noReply: noReply || undefined, objid: id, method, ...ROOT, data };
      send(owner, MessageType.Invoke, seq, client.id, call);
    }
    return NO_STATUS;
  }

  #remove(object: BusObject): void {
    this.#objects.remove(object);
    for (const target of this.#objects.all()) unsubscribe(object, target);
    for (const subscriber of object.subscribers) {
      tell(subscriber, MessageType.Unsubscribe, { target: object.id });
      unsubscribe(subscriber, object);
    }
    this.#announce("ubus.object.remove", object);
  }
}

function unsubscribe(subscriber: BusObject, target: BusObject): number {
  if (!target.subscribers.delete(subscriber)) return Status.NotFound;
  if (target.subscribers.size === 0) tell(target, MessageType.Notify, { active: false });
  return Status.Ok;
}

/** A message from ubusd itself to an object. */
function tell(object: BusObject, type: number, attributes: Attributes): void {
  send(object.owner, type, ++object.seq, 0, { objid: object.id, ...attributes });
}

function send(to: Client, type: number, seq: number, peer: number, attributes: Attributes): void {
  to.stream.write(encodeFrame({ type, seq, peer, attributes }));
}
