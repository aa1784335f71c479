/** Serves the LuCI page on loopback, as uhttpd would, for one sandbox router. */
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { luciFiles } from "../../../packaging/luci/build.ts";
import type { UbusTable } from "../../../ubus-bindings/ubus/bus.ts";
import { asUbusError, Status } from "../../../ubus-bindings/ubus/error.ts";
import type { Router } from "../router/router.ts";
import { allows, type User } from "./permissions.ts";
import { Rpcd } from "./rpcd.ts";

export interface PageServer {
  readonly rpcd: Rpcd;
  /** It holds a session's id, without which no other user or web site can reach the router. */
  address(user: User): string;
  close(): void;
}

type Call = [session: string, object: string, method: string, args: UbusTable];

let built: ReturnType<typeof luciFiles> | undefined;

export async function servePage(router: Router): Promise<PageServer> {
  built ??= luciFiles();
  const files = await built;
  const rpcd = new Rpcd(router);
  const sessions = {
    admin: randomBytes(16).toString("hex"),
    reader: randomBytes(16).toString("hex"),
  };

  const relay = async ([session, object, method, args]: Call): Promise<object> => {
    const user = (["admin", "reader"] as const).find((name) => sessions[name] === session);
    if (!user || !allows(user, "ubus", object, method)) {
      return { error: { code: -32002, message: "Access denied" } };
    }
    try {
      const reply = await rpcd.call(user, object, method, { ...args, ubus_rpc_session: session });
      return reply
        ? { result: [0, reply] }
        : { error: { code: -32000, message: "Object not found" } };
    } catch (error) {
      return { result: [asUbusError(error, Status.UnknownError).status] };
    }
  };

  const answer = async (
    request: IncomingMessage,
  ): Promise<[type: string, body: string | Uint8Array]> => {
    const [path] = (request.url ?? "").split("?");
    if (path === "/") return ["text/html", readFileSync(new URL("shell.html", import.meta.url))];
    if (path === "/ubus/") {
      const { id, params } = (await json(request)) as { id: number; params: Call };
      return ["application/json", JSON.stringify({ jsonrpc: "2.0", id, ...(await relay(params)) })];
    }
    const file = files.find((entry) => entry.path === `www${path}`);
    if (file && "content" in file) return ["text/javascript", file.content];
    throw new Error("no such file");
  };

  const server = createServer((request, response) => {
    answer(request).then(
      ([type, body]) =>
        response.writeHead(200, { "Content-Type": `${type}; charset=utf-8` }).end(body),
      () => response.writeHead(404).end(),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return {
    rpcd,
    address: (user) => `http://127.0.0.1:${port}/?${user}=${sessions[user]}`,
    close(): void {
      server.close();
      server.closeAllConnections();
    },
  };
}
