/** Where the network says that a controller may be. Anyone on the LAN can say so. */

import type { UbusValue } from "../../ubus-bindings/ubus/bus.ts";
import { isTable, listOf, number, record, text } from "../../ubus-bindings/ubus/shape.ts";
import { collectDns } from "../health/dns.ts";
import { readInterfaces } from "../router/network.ts";
import { normaliseUrl } from "../settings/url.ts";
import { type Flag, sleep } from "../world/wait.ts";
import type { World } from "../world/world.ts";

/** One server, by each URL that might reach it, the best first. */
export interface Lead {
  readonly via: "dns" | "mdns";
  readonly urls: readonly string[];
}

const NAME = "openwisp";
const SERVICE = "_openwisp._tcp";
const UMDNS_CALL = { timeout: 2000 };
/** For answers to reach umdns's cache. */
const MDNS_WAIT = 1500;
const LONGEST_URL = 200;

/** umdns gives a list, or a single text where it ignores `array`. */
function texts(value: UbusValue | undefined): string[] {
  return listOf(text)([value ?? null].flat());
}

const advert = record({ host: text, port: number, txt: texts, ipv4: texts, ipv6: texts });

/** What is no plain URL is dropped, so that all that is left is safe to show. */
function lead(via: Lead["via"], places: readonly string[]): Lead {
  const urls = ["https", "http"].flatMap((scheme) =>
    places.flatMap((place) => {
      try {
        const url = normaliseUrl(`${scheme}://${place}`);
        const usual =
          scheme === "https" ? /^(\w+:\/\/[^/]+):443(?=\/|$)/ : /^(\w+:\/\/[^/]+):80(?=\/|$)/;
        // An @ would let a stranger's URL begin with a familiar name.
        return url.includes("@") || url.length > LONGEST_URL ? [] : url.replace(usual, "$1");
      } catch {
        return [];
      }
    }),
  );
  return { via, urls };
}

async function byDns(world: World): Promise<Lead[]> {
  const { dns_search = [] } = await collectDns({
    interfaces: readInterfaces(world).then((found) => found ?? []),
    read: (path) => world.files.read(path) ?? "",
  });
  return [...dns_search.map((domain) => `${NAME}.${domain}`), NAME].map((host) =>
    lead("dns", [host]),
  );
}

async function byMdns({ ubus, clock }: World, stop: Flag): Promise<Lead[]> {
  await ubus.call("umdns", "update", {}, UMDNS_CALL).then(
    () => sleep(clock, MDNS_WAIT, stop),
    () => {},
  );
  const adverts = await ubus.call("umdns", "browse", { array: true }, UMDNS_CALL).then(
    (services) => services[SERVICE],
    () => undefined,
  );
  return Object.values(isTable(adverts) ? adverts : {}).map((each) => {
    const { host, port = 443, txt, ipv4, ipv6 } = advert(each);
    const field = (name: string): string | undefined =>
      txt.find((entry) => entry.startsWith(`${name}=`))?.slice(name.length + 1);
    // A link-local address is of no use without its interface, which a URL cannot keep for long.
    const global = ipv6.find((address) => !/^fe80/i.test(address));
    const hosts = [field("host") ?? host, ipv4[0] ?? (global && `[${global}]`)];
    const path = field("path")?.replace(/^\/*/, "/") ?? "";
    return lead(
      "mdns",
      hosts.flatMap((name) => (name ? `${name}:${port}${path}` : [])),
    );
  });
}

export async function gatherLeads(world: World, stop: Flag): Promise<Lead[]> {
  return (await Promise.all([byDns(world), byMdns(world, stop)])).flat();
}
