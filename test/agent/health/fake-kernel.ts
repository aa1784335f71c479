/** Writes netlink's messages as a kernel of either byte order does. */
import type { Netlink } from "../../../agent/world/netlink.ts";

export interface Asked {
  protocol: number;
  type: number;
  dump: boolean;
  payload: Buffer;
}

export class FakeKernel implements Netlink {
  readonly littleEndian: boolean;
  /** Gives the payloads of the answer, an errno, or nothing for silence. */
  answer: (asked: Asked) => Buffer[] | number | undefined = () => undefined;
  openSockets = 0;

  constructor(order: string) {
    this.littleEndian = order === "little";
  }

  int(value: number, size = 4): Buffer {
    const bytes = Buffer.alloc(size);
    bytes.writeUIntBE((value + 256 ** size) % 256 ** size, 0, size);
    return this.littleEndian ? bytes.reverse() : bytes;
  }

  attribute(type: number, ...parts: (Buffer | string)[]): Buffer {
    const value = Buffer.concat(parts.map((part) => Buffer.from(part)));
    const padding = Buffer.alloc(-value.length & 3);
    return Buffer.concat([this.int(4 + value.length, 2), this.int(type, 2), value, padding]);
  }

  send(protocol: number, request: Uint8Array, receive: (bytes: Uint8Array) => void) {
    const view = new DataView(request.buffer, request.byteOffset);
    const flags = view.getUint16(6, this.littleEndian);
    const valid = view.getUint32(0, this.littleEndian) === request.length && flags & 1;
    const type = view.getUint16(4, this.littleEndian);
    const dump = flags === 0x301;
    const payload = Buffer.from(request.subarray(16));
    const answer = valid ? this.answer({ protocol, type, dump, payload }) : 22;
    const message = (kind: number, body: Buffer) => {
      const head = [this.int(16 + body.length), this.int(kind, 2), this.int(dump ? 2 : 0, 2)];
      return Buffer.concat([...head, Buffer.alloc(8), body]);
    };
    if (typeof answer === "number") receive(message(2, this.int(-answer)));
    else if (answer) {
      receive(Buffer.concat(answer.map((body) => message(type, body))));
      if (dump) receive(message(3, this.int(0)));
    }
    this.openSockets++;
    return () => void this.openSockets--;
  }
}
