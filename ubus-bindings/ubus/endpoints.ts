import type { UbusMethod, UbusTable } from "./bus.ts";
import type { Connection } from "./connection.ts";
import type { Deadline } from "./deadline.ts";
import { encodeTable } from "./encode.ts";
import { Status, UbusError } from "./error.ts";
import { type Attributes, EVENT_OBJECT, MessageType } from "./frame.ts";
import { Sized, ValueType } from "./values.ts";

export type Listener = (event: string, data: UbusTable) => void;

/** An object that this program keeps on the bus so that others can reach it. */
export interface Endpoint {
  /** For messages, such as `publish belay`. */
  readonly subject: string;
  /** What ADD_OBJECT carries; nothing, for an anonymous object. */
  readonly object: Attributes;
  /** Asks ubusd to direct traffic to the object, once it has an id. */
  attach?(connection: Connection, deadline: Deadline, objid: number): Promise<unknown>;
  handle(method: string, args: UbusTable): ReturnType<UbusMethod["handle"]>;
}

const ARGUMENT_TYPES = {
  boolean: ValueType.Int8,
  int32: ValueType.Int32,
  string: ValueType.String,
  array: ValueType.Array,
  table: ValueType.Table,
};

export function publication(path: string, methods: Readonly<Record<string, UbusMethod>>): Endpoint {
  const signature = mapValues(methods, (method) =>
    mapValues(method.signature ?? {}, (type) => ARGUMENT_TYPES[type]),
  );
  return {
    subject: `publish ${path}`,
    object: { objpath: path, signature: encodeTable(signature) },
    handle(name, args): ReturnType<UbusMethod["handle"]> {
      const method = Object.hasOwn(methods, name) ? methods[name] : undefined;
      if (!method) throw new UbusError(Status.MethodNotFound);
      return method.handle(args);
    },
  };
}

export function eventListener(pattern: string, listener: Listener): Endpoint {
  return anonymous(`listen ${pattern}`, listener, (connection, deadline, objid) =>
    connection.invoke(deadline, EVENT_OBJECT, "register", {
      object: new Sized("Int32", objid),
      pattern,
    }),
  );
}

export function subscription(path: string, listener: Listener): Endpoint {
  return anonymous(`subscribe ${path}`, listener, async (connection, deadline, objid) => {
    const target = await connection.lookUp(deadline, path);
    return connection.request(deadline, MessageType.Subscribe, { objid, target });
  });
}

function anonymous(subject: string, listener: Listener, attach: Endpoint["attach"]): Endpoint {
  return {
    subject,
    object: {},
    attach,
    async handle(event, data): Promise<undefined> {
      // Awaited, because an async function passes for a Listener and may reject.
      await listener(event, data);
    },
  };
}

function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  convert: (value: From) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, convert(value)]));
}
