import type { Resources } from "./model.ts";
import type { Sources } from "./sources.ts";

/** About 1,200 connections. A full table is megabytes, which the kernel is slow to print. */
const MOST_BYTES = 256 * 1024;
const KIND = /^(ipv[46]) +\d+ +(tcp|udp) /;

/**
 * The firewall's tracked connections. The kernel lists them in the order of a keyed hash, so the
 * start of a long table is a fair sample of it, and is scaled up to the kernel's own total.
 */
export function collectConnections(sources: Sources): Resources["connections"] {
  const table = sources.readStart("/proc/net/nf_conntrack", MOST_BYTES);
  if (table === undefined) return undefined;
  const lines = table.split("\n");
  let share = 1;
  if (table.length >= MOST_BYTES) {
    lines.pop();
    const total = Number(sources.read("/proc/sys/net/netfilter/nf_conntrack_count"));
    if (!total) return undefined;
    share = total / lines.length;
  }

  const counts = { ipv4: { tcp: 0, udp: 0 }, ipv6: { tcp: 0, udp: 0 } };
  for (const line of lines) {
    const kind = KIND.exec(line);
    if (kind) counts[kind[1] as "ipv4" | "ipv6"][kind[2] as "tcp" | "udp"] += share;
  }
  for (const family of Object.values(counts)) {
    family.tcp = Math.round(family.tcp);
    family.udp = Math.round(family.udp);
  }
  return counts;
}
