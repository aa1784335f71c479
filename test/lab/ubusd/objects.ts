import { encodeText } from "../../../ubus-bindings/text.ts";
import type { Stream } from "../../../ubus-bindings/ubus/bus.ts";
import { Status, UbusError } from "../../../ubus-bindings/ubus/error.ts";
import type { Attributes } from "../../../ubus-bindings/ubus/frame.ts";

export interface Client {
  readonly id: number;
  readonly stream: Stream;
}

export interface ObjectType {
  readonly id: number;
  readonly signature: Uint8Array;
}

export interface BusObject {
  readonly id: number;
  readonly owner: Client;
  readonly path: string | undefined;
  readonly type: ObjectType | undefined;
  readonly subscribers: Set<BusObject>;
  /** The events that it listens to. */
  readonly patterns: string[];
  /** Counts the messages that ubusd itself has sent it. */
  seq: number;
}

/** Only a final `*` is special, in object paths and in event patterns alike. */
export function matches(pattern: string, name: string): boolean {
  return pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : name === pattern;
}

/** The objects on the bus. Its methods refuse with the UbusError that ubusd would answer. */
export class Objects {
  readonly #byId = new Map<number, BusObject>();
  readonly #newId: () => number;

  constructor(newId: () => number) {
    this.#newId = newId;
  }

  all(): BusObject[] {
    return [...this.#byId.values()];
  }

  find(id: number | undefined): BusObject | undefined {
    return id === undefined ? undefined : this.#byId.get(id);
  }

  get(id: number | undefined): BusObject {
    const object = this.find(id);
    if (object) return object;
    throw new UbusError(id === undefined ? Status.InvalidArgument : Status.NotFound);
  }

  /** The object, if it is this client's. */
  owned(client: Client, id: number | undefined, otherwise: number): BusObject {
    const object = this.get(id);
    if (object.owner !== client) throw new UbusError(otherwise);
    return object;
  }

  /** The named objects that match, in the byte order of their paths. */
  matching(pattern: string): BusObject[] {
    return this.all()
      .filter(({ path }) => path !== undefined && matches(pattern, path))
      .sort((a, b) => Buffer.compare(encodeText(a.path ?? ""), encodeText(b.path ?? "")));
  }

  add(owner: Client, { objpath: path, objtype, signature }: Attributes): BusObject {
    if (path !== undefined && this.all().some((object) => object.path === path)) {
      throw new UbusError(Status.InvalidArgument);
    }
    const id = this.#newId();
    const type =
      objtype === undefined
        ? signature && { id: this.#newId(), signature }
        : this.#withType(objtype)?.type;
    const object: BusObject = {
      id,
      owner,
      path,
      type,
      subscribers: new Set(),
      patterns: [],
      seq: 0,
    };
    this.#byId.set(id, object);
    return object;
  }

  remove(object: BusObject): void {
    this.#byId.delete(object.id);
  }

  isLastOfType(object: BusObject): boolean {
    return !this.all().some((other) => other !== object && other.type === object.type);
  }

  #withType(id: number): BusObject | undefined {
    return this.all().find(({ type }) => type?.id === id);
  }
}
