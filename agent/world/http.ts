import type { Task } from "./task.ts";

export interface Trust {
  readonly verify: boolean;
  /** Router paths. With neither, the system's CA bundle is used. */
  readonly cacert?: string | undefined;
  readonly capath?: string | undefined;
}

export interface HttpRequest {
  /** http or https only. Redirects are not followed. */
  readonly url: string;
  /** With a body the request is a POST, without one a GET. */
  readonly body?: string | Uint8Array | undefined;
  /** Makes it a HEAD. */
  readonly head?: boolean | undefined;
  /** The network device or source address to send from. */
  readonly device?: string | undefined;
  readonly headers?: Readonly<Record<string, string>> | undefined;
  readonly trust: Trust;
  /** Milliseconds. */
  readonly connectTimeout: number;
  readonly timeout: number;
  /** A longer reply is abandoned as soon as that is known. */
  readonly maxBytes: number;
  /** Shares no connection, DNS answer or TLS session with any other request. */
  readonly fresh?: boolean | undefined;
}

export interface HttpReply {
  readonly kind: "reply";
  readonly status: number;
  /** Names are in lower case. */
  readonly headers: ReadonlyMap<string, string>;
  readonly body: Uint8Array;
}

export type HttpFailureCause =
  | "url"
  | "dns"
  | "connect"
  | "timeout"
  /** The server's certificate was not accepted. */
  | "certificate"
  /** `cacert` or `capath` could not be used. */
  | "trust"
  | "tls"
  | "too-large"
  | "cancelled"
  | "other";

export interface HttpFailure {
  readonly kind: "failure";
  readonly cause: HttpFailureCause;
  /** libcurl's own words. */
  readonly detail: string;
}

export type HttpResult = HttpReply | HttpFailure;

export interface Http {
  request(request: HttpRequest): Task<HttpResult>;
}
