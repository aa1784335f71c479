import host from "belay:host";
import { setWriteHandler } from "qjs:os";

/** Writes to a descriptor in order, and queues what it cannot take yet. */
export class Outbox {
  readonly #fd: number;
  #queue: Uint8Array[] = [];
  #backlog = 0;

  constructor(fd: number) {
    this.#fd = fd;
  }

  /** Bytes that still wait. */
  get backlog(): number {
    return this.#backlog;
  }

  write(bytes: Uint8Array): void {
    this.#queue.push(bytes);
    this.#backlog += bytes.length;
    if (this.#queue.length === 1) this.flush(0);
  }

  /** Gives up when no room comes for `patience` ms; -1 never does. A failure drops the queue. */
  flush(patience: number): void {
    try {
      for (let next = this.#queue[0]; next; next = this.#queue[0]) {
        const written = host.write(this.#fd, next, patience);
        this.#backlog -= written;
        if (written < next.length) {
          this.#queue[0] = next.subarray(written);
          setWriteHandler(this.#fd, () => this.flush(0));
          return;
        }
        this.#queue.shift();
      }
    } catch {
      // The reader has gone. A socket's owner learns that from its next read.
    }
    this.discard();
  }

  discard(): void {
    this.#queue = [];
    this.#backlog = 0;
    setWriteHandler(this.#fd, null);
  }
}
