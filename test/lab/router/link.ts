import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Server, type Socket } from "node:net";

/** What a new connection meets while the link is down: a reset, or silence. */
export type Outage = "refuse" | "black-hole";

/** The router's way to its controller: a TCP relay between two loopback ports that can be cut. */
export class Link {
  outage: Outage = "refuse";
  readonly #upstreamPort: number;
  readonly #server: Server = createServer({ noDelay: true }, (socket) => this.#accept(socket));
  readonly #sockets = new Set<Socket>();
  #configured = false;
  #plugged = true;

  static async open(upstreamPort: number): Promise<Link> {
    const link = new Link(upstreamPort);
    await once(link.#server.listen(0, "127.0.0.1"), "listening");
    return link;
  }

  private constructor(upstreamPort: number) {
    this.#upstreamPort = upstreamPort;
  }

  /** The port that the agent connects to. */
  get port(): number {
    return (this.#server.address() as AddressInfo).port;
  }

  get up(): boolean {
    return this.#configured && this.#plugged;
  }

  /** For netifd: whether the running network settings lead to the controller. */
  setConfigured(configured: boolean): void {
    this.#change(configured, this.#plugged);
  }

  /** An outage beyond the router, which no setting cures and netifd does not see. */
  unplug(): void {
    this.#change(this.#configured, false);
  }

  plug(): void {
    this.#change(this.#configured, true);
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    this.#cut();
    await closed;
  }

  #change(configured: boolean, plugged: boolean): void {
    const wasUp = this.up;
    this.#configured = configured;
    this.#plugged = plugged;
    if (this.up !== wasUp) this.#cut();
  }

  #cut(): void {
    for (const socket of this.#sockets) socket.destroy();
  }

  #accept(near: Socket): void {
    this.#track(near);
    if (!this.up) {
      // The port stays bound during an outage, or another lab could be given it.
      if (this.outage === "refuse") near.resetAndDestroy();
      else near.resume();
      return;
    }
    const far = connect({ port: this.#upstreamPort, host: "127.0.0.1", noDelay: true });
    this.#track(far);
    far.on("error", () => near.destroy());
    near.on("close", () => far.destroy());
    near.pipe(far).pipe(near);
  }

  #track(socket: Socket): void {
    this.#sockets.add(socket);
    socket.on("error", () => socket.destroy());
    socket.on("close", () => this.#sockets.delete(socket));
  }
}
