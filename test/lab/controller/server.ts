import { once } from "node:events";
import { createServer, type RequestListener } from "node:http";
import { createServer as createSecureServer } from "node:https";
import type { AddressInfo } from "node:net";
import type { Certificates } from "../certificates.ts";
import type { Controller } from "./controller.ts";

export interface ControllerServer {
  readonly port: number;
  /** The direct way in, which no router's link affects. */
  readonly url: string;
  close(): Promise<void>;
}

/** Answers Node's HTTP requests from a controller. */
export function listenerFor(controller: Pick<Controller, "handle">): RequestListener {
  return (request, response): void => {
    const chunks: Buffer[] = [];
    request.on("data", (chunk: Buffer) => chunks.push(chunk));
    request.on("end", () => {
      const { method = "GET", url = "/", headers } = request;
      const outcome = controller.handle({ method, url, headers, body: Buffer.concat(chunks) });
      if (outcome === "hang") return;
      if (outcome === "drop") return void request.socket.destroy();
      const chunked = "transfer-encoding" in outcome.headers;
      const length = chunked ? {} : { "content-length": outcome.body.length };
      response.writeHead(outcome.status, { ...length, ...outcome.headers }).end(outcome.body);
    });
  };
}

/** Serves a controller on a free loopback port: HTTPS if given certificates, else HTTP. */
export async function startServer(
  controller: Pick<Controller, "handle">,
  tls?: Certificates,
): Promise<ControllerServer> {
  const listener = listenerFor(controller);
  const server = tls
    ? createSecureServer({ cert: tls.cert, key: tls.key }, listener)
    : createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return {
    port,
    url: `${tls ? "https" : "http"}://127.0.0.1:${port}`,
    async close(): Promise<void> {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
