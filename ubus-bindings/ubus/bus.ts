/** Takes back what the call that returned it set up. Calling it twice is harmless. */
export type Cancel = () => void;

/** A decoded blobmsg value. An int64 beyond 2^53 is a bigint. */
export type UbusValue = null | boolean | number | bigint | string | UbusValue[] | UbusTable;

export interface UbusTable {
  [name: string]: UbusValue;
}

export interface CallOptions {
  /** Milliseconds for the whole call, connecting and the lookup included. */
  readonly timeout?: number;
  /** Members of the reply with these names, at any depth, are left out without being decoded. */
  readonly omit?: readonly string[];
}

export interface UbusMethod {
  /** Argument names and their types, as `ubus -v list` shows them. */
  readonly signature?: Readonly<Record<string, "boolean" | "int32" | "string" | "array" | "table">>;
  /** Throw a UbusError to answer with its status. */
  handle(args: UbusTable): UbusTable | undefined | Promise<UbusTable | undefined>;
}

/**
 * What a program sees of ubus. Promises reject with a UbusError, at once when no ubusd listens.
 * Listeners and published objects outlive restarts of ubusd.
 */
export interface Ubus {
  call(object: string, method: string, args?: UbusTable, options?: CallOptions): Promise<UbusTable>;
  /** The object paths that match; a final `*` matches a prefix. */
  list(pattern: string, options?: CallOptions): Promise<string[]>;
  send(event: string, data: UbusTable, options?: CallOptions): Promise<void>;
  listen(pattern: string, listener: (event: string, data: UbusTable) => void): Cancel;
  publish(object: string, methods: Readonly<Record<string, UbusMethod>>): Cancel;
  close(): void;
}

export interface StreamEvents {
  data(bytes: Uint8Array): void;
  /** The other side hung up, or the socket failed. Not called after `close()`. */
  closed(): void;
}

export interface Stream {
  /** Never blocks: what the socket cannot take yet is queued. */
  write(bytes: Uint8Array): void;
  close(): void;
}

/** All that the client needs from its surroundings. */
export interface Transport {
  /** Opens ubusd's socket, or throws. */
  connect(events: StreamEvents): Stream;
  after(milliseconds: number, callback: () => void): Cancel;
}
