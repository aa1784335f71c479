import type { Problem } from "../problems/problem.ts";
import type { HttpFailure } from "../world/http.ts";
import { curlDetail } from "./curl-detail.ts";

/** No clock that has been set reads earlier than this program's first release. */
export const EARLIEST_TRUE_TIME = Date.UTC(2026, 11, 1);

/** The host and port of a URL: enough to name a server, and free of keys and passwords. */
export function serverOf(url: string): string {
  return /^\w+:\/\/(?:[^/?#]*@)?([^/?#]+)/.exec(url)?.[1] ?? "the server";
}

/** Names the cause of a request that got no reply. */
export function explainFailure(failure: HttpFailure, url: string, wallNow: number): Problem {
  const server = serverOf(url);
  const detail = curlDetail(failure.detail);
  switch (failure.cause) {
    case "dns":
      return { code: "dns-failed", message: `DNS failed for ${server}${detail}` };
    case "certificate":
      return explainCertificate(server, detail, wallNow);
    case "trust":
      return {
        code: "tls-failed",
        message: `TLS failed: the CA certificates (cacert, capath) cannot be used${detail}`,
      };
    case "tls":
      return { code: "tls-failed", message: `TLS failed with ${server}${detail}` };
    case "too-large":
      return { code: "over-limit", message: `the reply from ${server} is over the limit of 1 MiB` };
    case "url":
      return { code: "bad-settings", message: `the URL of ${server} is not usable${detail}` };
    case "connect":
      return { code: "unreachable", message: `cannot connect to ${server}${detail}` };
    case "timeout":
    case "cancelled":
      return { code: "unreachable", message: `${server} did not answer in time` };
    case "other":
      return { code: "unreachable", message: `the connection to ${server} broke${detail}` };
  }
}

function explainCertificate(server: string, detail: string, wallNow: number): Problem {
  const today = new Date(wallNow).toISOString().slice(0, 10);
  if (wallNow < EARLIEST_TRUE_TIME || /not yet valid|in the future/i.test(detail)) {
    return {
      code: "clock-wrong",
      message: `the clock says ${today}, so TLS failed: the certificate of ${server} is not valid yet`,
    };
  }
  const clock = /expired/i.test(detail) ? `; the router's clock says ${today}` : "";
  return {
    code: "tls-failed",
    message: `TLS failed: the certificate of ${server} was not accepted${detail}${clock}`,
  };
}
