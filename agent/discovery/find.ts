/** Finds the controllers on the network. Sends no secret, and nothing about the router. */
import type { ControllerSettings } from "../settings/settings.ts";
import { register } from "../sources/openwisp/client.ts";
import type { Http } from "../world/http.ts";
import { type Flag, unless } from "../world/wait.ts";
import type { World } from "../world/world.ts";
import { gatherLeads, type Lead } from "./leads.ts";

export type Security = "verified" | "unverified" | "plain";

export interface Found {
  readonly url: string;
  readonly via: Lead["via"];
  readonly security: Security;
}

/** Asked at once. A LAN may hold any number of adverts. */
const MOST_LEADS = 12;
/** For a stranger, who gets little time and memory, and no connection that is used again. */
const LIMITS = { connectTimeout: 4000, timeout: 6000, maxBytes: 16_384, fresh: true };
const SAFEST_FIRST: readonly Security[] = ["verified", "unverified", "plain"];

/**
 * With `mayAsk`, only the URLs that it accepts are contacted, and only verified TLS counts. The
 * safest come first.
 */
export async function findControllers(
  world: World,
  stop: Flag,
  settings: ControllerSettings,
  mayAsk?: (url: string) => boolean,
): Promise<Found[]> {
  const http: Http = { request: (request) => world.http.request({ ...request, ...LIMITS }) };

  /** Sends an empty registration, which only a controller refuses with the controller's header. */
  async function knock(url: string, verify_ssl: boolean): Promise<Security | undefined> {
    const server = { ...settings, url, verify_ssl, shared_secret: undefined };
    const answer = await unless(stop, register({ ...world, http }, server, {}));
    if (answer.ok || answer.problem.code === "registration-refused") {
      if (url.startsWith("http:")) return "plain";
      return verify_ssl ? "verified" : "unverified";
    }
    const isDoubtful = verify_ssl && !mayAsk && /tls|clock/.test(answer.problem.code);
    return isDoubtful ? await knock(url, false) : undefined;
  }

  async function follow({ via, urls }: Lead): Promise<Found | undefined> {
    let best: Found | undefined;
    for (const url of urls) {
      if (url.startsWith("http:") && (best || mayAsk)) break;
      // A router that will not verify when it joins must not show a server as verified.
      const security = await knock(url, settings.verify_ssl);
      if (security === "verified") return { url, via, security };
      best ??= security && { url, via, security };
    }
    return best;
  }

  const leads = (await gatherLeads(world, stop))
    .map(({ via, urls }) => ({ via, urls: mayAsk ? urls.filter(mayAsk) : urls }))
    .filter(({ urls }) => urls.length > 0)
    .slice(0, MOST_LEADS);
  const found = (await Promise.all(leads.map(follow))).filter((each) => !!each);
  const distinct = [...new Map(found.map((each) => [each.url, each])).values()];
  return SAFEST_FIRST.flatMap((security) => distinct.filter((each) => each.security === security));
}
