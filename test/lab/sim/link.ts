import type { HttpFailureCause, HttpRequest, HttpResult } from "../../../agent/world/http.ts";
import type { Cancel } from "../../../ubus-bindings/ubus/bus.ts";
import type { Controller } from "../controller/controller.ts";
import { type Outcome, plainReply } from "../controller/messages.ts";
import type { SimRouter } from "./router.ts";

/** A server that routers can reach by its name. */
export interface Site {
  readonly server: Pick<Controller, "handle">;
  /** The wall time from which its certificate is valid. */
  validFrom: number;
}

export type LinkFault = "refuse" | "black-hole" | "dns" | "portal" | "tls" | "certificate";

/** What one process's HTTP client remembers: when it last resolved each host. */
export type DnsCache = Map<string, number>;

/** libcurl's default. */
const DNS_CACHE_LIFE = 60_000;

function failure(cause: HttpFailureCause, detail: string): HttpResult {
  return { kind: "failure", cause, detail };
}

export const CANCELLED = failure("cancelled", "cancelled");
const TIMED_OUT = failure("timeout", "Timeout was reached");

/** One router's way to the servers. For faults of a server, see `Controller.intercept`. */
export class SimLink {
  /** Milliseconds for a whole request, there and back. */
  latency = 40;
  /** A fault beyond the router, which no setting cures and netifd does not see. */
  fault: LinkFault | undefined;
  /** What a request meets while netifd has no uplink. */
  outage: "refuse" | "black-hole" = "refuse";
  readonly #router: SimRouter;
  readonly #sites: ReadonlyMap<string, Site>;

  constructor(router: SimRouter, sites: ReadonlyMap<string, Site>) {
    this.#router = router;
    this.#sites = sites;
  }

  /** A request that has left reaches the server even if its sender gives up or dies. */
  send(request: HttpRequest, cache: DnsCache, done: (result: HttpResult) => void): Cancel {
    const { clock } = this.#router;
    const answer = (delay: number, result: HttpResult): Cancel =>
      clock.after(Math.ceil(delay), () => done(result));
    const reached = this.#connect(request, request.fresh ? new Map() : cache);
    if (reached === "silence") {
      return answer(Math.min(request.connectTimeout, request.timeout), TIMED_OUT);
    }
    if ("kind" in reached) return answer(this.latency, reached);

    const oneWay = Math.ceil(this.latency / 2);
    clock.after(oneWay, () => {
      const outcome = reached.handle({
        method: request.body === undefined ? "GET" : "POST",
        url: request.url,
        headers: Object.fromEntries(
          Object.entries(request.headers ?? {}).map(([name, text]) => [name.toLowerCase(), text]),
        ),
        body: request.body,
      });
      if (outcome === "hang") return;
      clock.after(oneWay, () => {
        if (this.#carries()) done(resultOf(outcome, request));
      });
    });
    return answer(request.timeout, TIMED_OUT);
  }

  #carries(): boolean {
    return this.#router.netifd.hasUplink && this.fault !== "black-hole";
  }

  #connect(request: HttpRequest, cache: DnsCache): Site["server"] | HttpResult | "silence" {
    const { clock, netifd } = this.#router;
    const fault = netifd.hasUplink ? this.fault : this.outage;
    if (!URL.canParse(request.url)) return failure("url", "URL using bad/illegal format");
    const { hostname, protocol } = new URL(request.url);
    if (fault === "black-hole") return "silence";
    if (fault === "refuse") return failure("connect", "Could not connect to server");

    const site = this.#sites.get(hostname);
    const isCached = clock.monotonic() - (cache.get(hostname) ?? -Infinity) < DNS_CACHE_LIFE;
    if (!site || (fault === "dns" && !isCached)) {
      return failure("dns", `Could not resolve host: ${hostname}`);
    }
    if (!isCached) cache.set(hostname, clock.monotonic());
    const refusal = protocol === "https:" ? this.#handshake(request, site) : undefined;
    if (refusal) return refusal;
    if (fault !== "portal") return site.server;
    return { handle: () => plainReply(200, "<html><h1>Sign in to continue</h1></html>") };
  }

  #handshake({ trust }: HttpRequest, site: Site): HttpResult | undefined {
    const router = this.#router;
    if (this.fault === "tls") return failure("tls", "SSL connect error");
    if (!trust.verify) return undefined;
    if (trust.cacert !== undefined && !router.disk.stat(trust.cacert)) {
      return failure("trust", "Problem with the SSL CA cert");
    }
    if (this.fault === "certificate" || this.fault === "portal") {
      return failure("certificate", "unable to get local issuer certificate");
    }
    if (router.wall() >= site.validFrom) return undefined;
    return failure("certificate", "certificate is not yet valid");
  }
}

function resultOf(outcome: Exclude<Outcome, "hang">, { maxBytes }: HttpRequest): HttpResult {
  if (outcome === "drop") return failure("other", "Empty reply from server");
  const { status, headers, body } = outcome;
  if (body.length > maxBytes) return failure("too-large", "Maximum file size exceeded");
  const received = { headers: new Map(Object.entries(headers)), body: new Uint8Array(body) };
  return { kind: "reply", status, ...received };
}
