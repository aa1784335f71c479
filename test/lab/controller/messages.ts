/** An HTTP request, free of any socket. */
export interface Request {
  readonly method: string;
  /** A whole URL, or its path and query. */
  readonly url: string;
  /** Names are in lower case. */
  readonly headers?: Readonly<Record<string, string | string[] | undefined>>;
  readonly body?: string | Uint8Array | undefined;
}

export interface Reply {
  readonly status: number;
  /** Names are in lower case. */
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array;
}

/** A reply, a connection closed without one, or a connection left open and silent. */
export type Outcome = Reply | "drop" | "hang";

export type CallName =
  | "register"
  | "checksum"
  | "download-config"
  | "report-status"
  | "update-info"
  | "monitoring"
  | "unknown";

/** A request as the controller understands it. */
export interface Call {
  readonly name: CallName;
  /** The device id in the path, without dashes. */
  readonly id: string | undefined;
  /** The form of a controller POST; otherwise the query. */
  readonly fields: ReadonlyMap<string, string>;
  readonly text: string;
  readonly request: Request;
}

const REGISTER = /^\/controller\/(?:device\/)?(register)\/$/;
const DEVICE_CALL =
  /^\/controller\/(?:device\/)?(checksum|download-config|report-status|update-info)\/([0-9a-f-]+)\/$/;
const MONITORING = /^\/api\/v1\/(monitoring)\/device\/([0-9a-f-]+)\/$/;

export function parseCall(request: Request): Call {
  const { pathname, search } = new URL(request.url, "http://127.0.0.1");
  const match = REGISTER.exec(pathname) ?? DEVICE_CALL.exec(pathname) ?? MONITORING.exec(pathname);
  const name = (match?.[1] ?? "unknown") as CallName;
  const text = Buffer.from(request.body ?? "").toString();
  const isForm = request.method === "POST" && name !== "monitoring";
  const fields = new Map(new URLSearchParams(isForm ? text : search));
  return { name, id: match?.[2]?.replaceAll("-", ""), fields, text, request };
}

/** A reply from whatever stands in front of the controller, or from its web framework. */
export function plainReply(
  status: number,
  body: string | Uint8Array = "",
  headers: Readonly<Record<string, string>> = {},
): Reply {
  return { status, headers: { "content-type": "text/html", ...headers }, body: Buffer.from(body) };
}

/** A reply with the header that marks it as the controller's own. */
export function controllerReply(
  status: number,
  body: string | Uint8Array,
  type = "text/plain",
): Reply {
  return plainReply(status, body, { "content-type": type, "x-openwisp-controller": "true" });
}

/** A controller reply made of `name: value` lines. */
export function linesReply(status: number, lines: Readonly<Record<string, string>>): Reply {
  const text = Object.entries(lines).map(([name, value]) => `${name}: ${value}\n`);
  return controllerReply(status, text.join(""));
}

export function notFound(): Reply {
  return plainReply(404, "<h1>Not Found</h1>");
}

export function missingField(name: string): Reply {
  return controllerReply(400, `error: missing required parameter "${name}"\n`);
}

export function wrongField(name: string): Reply {
  return controllerReply(403, `error: wrong ${name}\n`);
}
