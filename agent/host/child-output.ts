import host from "belay:host";
import { close, setReadHandler } from "qjs:os";
import { decodeText } from "../../ubus-bindings/text.ts";

const MOST_BYTES = 1024 * 1024;

const openPipes = new Set<ChildOutput>();

/**
 * One output pipe of a child. It is read until its last writer has gone, however long after the
 * child that is: a service that an init script started would die of SIGPIPE if it were closed.
 */
export class ChildOutput {
  readonly #fd: number;
  #parts: Uint8Array[] = [];
  #room = MOST_BYTES;

  constructor(fd: number) {
    this.#fd = fd;
    openPipes.add(this);
    this.#watch();
  }

  /** What has been written so far. Whatever comes later is discarded. */
  take(): string {
    while (this.#room > 0 && this.#read());
    const bytes = new Uint8Array(MOST_BYTES - this.#room);
    let at = 0;
    for (const part of this.#parts) {
      bytes.set(part, at);
      at += part.length;
    }
    this.#parts = [];
    this.#room = 0;
    return decodeText(bytes);
  }

  /** Before exiting, finds another reader for every pipe that still has a writer. */
  static handOver(): void {
    for (const pipe of openPipes) {
      pipe.#room = 0;
      for (let reads = 0; reads < 8 && pipe.#read(); reads++);
      if (openPipes.has(pipe)) host.drainInBackground(pipe.#fd);
    }
  }

  /** The loop serves the longest watched first, so watching anew stops a flood starving others. */
  #watch(): void {
    setReadHandler(this.#fd, () => {
      setReadHandler(this.#fd, null);
      this.#watch();
      this.#read();
    });
  }

  /** True when more may be waiting. */
  #read(): boolean {
    if (!openPipes.has(this)) return false;
    const bytes = host.read(this.#fd);
    if (bytes === null) {
      openPipes.delete(this);
      setReadHandler(this.#fd, null);
      close(this.#fd);
    } else if (bytes && this.#room > 0) {
      const kept = bytes.subarray(0, this.#room);
      this.#parts.push(kept);
      this.#room -= kept.length;
    }
    return Boolean(bytes);
  }
}
