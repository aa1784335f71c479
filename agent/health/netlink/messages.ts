/** Netlink's framing: messages in datagrams, and attributes in messages. */
import { viewOf } from "../../../ubus-bindings/ubus/blob.ts";
import type { Cancel } from "../../../ubus-bindings/ubus/bus.ts";
import type { Clock } from "../../world/clock.ts";
import type { Netlink } from "../../world/netlink.ts";
import { within } from "../../world/wait.ts";

const HEADER = 16;
const [NLMSG_ERROR, NLMSG_DONE] = [2, 3];
const [NLM_F_REQUEST, NLM_F_MULTI, NLM_F_DUMP] = [0x1, 0x2, 0x300];
/** The two bits above it only say how the value is laid out. */
const TYPE_MASK = 0x3fff;
const DEADLINE = 1000;

/** A run of attributes, by type. One that is absent or too short reads as undefined. */
export class Attributes {
  readonly #values = new Map<number, Uint8Array>();
  readonly #little: boolean;

  constructor(bytes: Uint8Array, littleEndian: boolean, from = 0) {
    this.#little = littleEndian;
    const view = viewOf(bytes);
    for (let at = from; at + 4 <= bytes.length; ) {
      const end = at + view.getUint16(at, littleEndian);
      if (end < at + 4 || end > bytes.length) break;
      const type = view.getUint16(at + 2, littleEndian) & TYPE_MASK;
      this.#values.set(type, bytes.subarray(at + 4, end));
      at = (end + 3) & ~3;
    }
  }

  bytes(type: number): Uint8Array | undefined {
    return this.#values.get(type);
  }

  /** A signed integer of the attribute's own width, or else the 32 bits at `offset` in it. */
  integer(type: number, offset = 0): number | undefined {
    const bytes = this.bytes(type);
    if (!bytes) return undefined;
    const view = viewOf(bytes);
    if (bytes.length >= offset + 4) return view.getInt32(offset, this.#little);
    if (offset > 0 || bytes.length === 0) return undefined;
    return bytes.length === 1 ? view.getInt8(0) : view.getInt16(0, this.#little);
  }

  nested(type: number): Attributes {
    return new Attributes(this.bytes(type) ?? new Uint8Array(0), this.#little);
  }
}

export interface Request {
  readonly protocol: number;
  readonly type: number;
  /** Asks for every object of the kind, not for one. */
  readonly dump: boolean;
  readonly payload: Uint8Array;
}

/**
 * Reads the payload of each message in the answer. Undefined when the kernel refuses or is late:
 * half a list would pass for a whole one.
 */
export async function askKernel<Item>(
  netlink: Netlink,
  clock: Clock,
  request: Request,
  read: (payload: Uint8Array) => Item | undefined,
): Promise<Item[] | undefined> {
  const little = netlink.littleEndian;
  const items: Item[] = [];
  const take = (payload: Uint8Array): void => {
    const item = read(payload);
    if (item !== undefined) items.push(item);
  };
  let cancel: Cancel | undefined;
  const answer = new Promise<Item[] | undefined>((resolve) => {
    cancel = netlink.send(request.protocol, frame(request, little), (datagram) => {
      const state = datagram ? unframe(datagram, little, take) : "failed";
      if (state !== "more") resolve(state === "done" ? items : undefined);
    });
  });
  const result = await within(clock, DEADLINE, answer).catch(() => undefined);
  cancel?.();
  return result;
}

function frame({ type, dump, payload }: Request, little: boolean): Uint8Array {
  const bytes = new Uint8Array(HEADER + payload.length);
  const view = viewOf(bytes);
  view.setUint32(0, bytes.length, little);
  view.setUint16(4, type, little);
  view.setUint16(6, NLM_F_REQUEST | (dump ? NLM_F_DUMP : 0), little);
  bytes.set(payload, HEADER);
  return bytes;
}

function unframe(
  datagram: Uint8Array,
  little: boolean,
  take: (payload: Uint8Array) => void,
): "more" | "done" | "failed" {
  const view = viewOf(datagram);
  for (let at = 0; at < datagram.length; ) {
    // Even the message that ends an answer holds 4 bytes: an errno.
    if (at + HEADER + 4 > datagram.length) return "failed";
    const end = at + view.getUint32(at, little);
    if (end < at + HEADER || end > datagram.length) return "failed";
    const type = view.getUint16(at + 4, little);
    if (type === NLMSG_ERROR || type === NLMSG_DONE) {
      return view.getInt32(at + HEADER) === 0 ? "done" : "failed";
    }
    take(datagram.subarray(at + HEADER, end));
    if (!(view.getUint16(at + 6, little) & NLM_F_MULTI)) return "done";
    at = (end + 3) & ~3;
  }
  return "more";
}
