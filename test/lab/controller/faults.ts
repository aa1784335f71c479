import { type Call, controllerReply, type Outcome, plainReply, type Reply } from "./messages.ts";

/** Stands between the network and the controller. `proceed` lets the controller do its work. */
export type Interceptor = (call: Call, proceed: () => Reply) => Outcome;

/** Ready-made interceptors for what goes wrong between a router and its controller. */
export const faults = {
  /** A captive portal: 200 to everything. */
  portal: (): Interceptor => () => plainReply(200, "<html><h1>Sign in to continue</h1></html>"),
  /** An error page from the web server or a proxy, such as 500 or 502. */
  errorPage:
    (status: number): Interceptor =>
    () =>
      plainReply(status, `<html><h1>Error ${status}</h1></html>`),
  busy:
    (retryAfter: number | string, status = 429): Interceptor =>
    () =>
      plainReply(status, "Too busy", { "retry-after": String(retryAfter) }),
  /** For the checksum call: a well-formed checksum that no download has. */
  wrongChecksum: (): Interceptor => () => controllerReply(200, "0123456789abcdef".repeat(2)),
  /** The controller never sees the request. */
  lostRequest: (): Interceptor => () => "drop",
  /** The controller acts on the request, but its reply never arrives. */
  lostReply: (): Interceptor => (_call, proceed) => {
    proceed();
    return "drop";
  },
  hang: (): Interceptor => () => "hang",
};
