import type { Lease } from "./model.ts";
import { isSafeToReach } from "./mounts.ts";
import type { Sources } from "./sources.ts";
import { tidyText, unlessEmpty } from "./values.ts";

/** Where OpenWrt has dnsmasq keep its leases unless told otherwise. */
const DEFAULT_FILE = "/tmp/dhcp.leases";

/** Expiry, MAC, address, name, client id. The `duid` line and DHCPv6 leases have no MAC. */
const LEASE = /^\s*(\d+)\s+([\da-f:]{17})\s+(\S+)\s+(\S+)\s+(\S+)/i;

export function collectLeases(sources: Sources): Lease[] | undefined {
  const named = sources
    .sections("dhcp")
    .filter(({ type }) => type === "dnsmasq")
    .map(({ options }) => String(options.get("leasefile") ?? DEFAULT_FILE));
  const leases: Lease[] = [];
  for (const path of new Set(unlessEmpty(named) ?? [DEFAULT_FILE])) {
    if (!isSafeToReach(path, sources.mounts())) continue;
    for (const line of tidyText(sources.read(path))?.split("\n") ?? []) {
      const fields = LEASE.exec(line);
      if (!fields) continue;
      // Indexing costs the interpreter far less than destructuring does.
      leases.push({
        expiry: Number(fields[1]),
        mac: fields[2] as string,
        ip: fields[3] as string,
        client_name: fields[4] as string,
        client_id: fields[5] as string,
      });
    }
  }
  return unlessEmpty(leases);
}
