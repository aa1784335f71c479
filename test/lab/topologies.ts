/** What each daemon prints for a small network, in the shapes that today's releases use. */

const [A, B, C] = ["10.0.0.1", "10.0.0.2", "10.0.0.3"];

function edge(lastHopIP: string, destinationIP: string, tcEdgeCost: number): object {
  const quality = { linkQuality: 1, neighborLinkQuality: 0.5 };
  return { lastHopIP, pathCost: 1, destinationIP, tcEdgeCost, ...quality };
}

/** A to B costs 2, B to C 1.5, and A to C is broken. A has two more addresses. */
export const OLSR_JSONINFO = JSON.stringify({
  pid: 1402,
  topology: [edge(A, B, 2), edge(B, C, 1.5), edge(A, C, 4096)],
  mid: [
    { main: { ipAddress: A }, aliases: [{ ipAddress: "10.1.0.1" }, { ipAddress: "10.2.0.1" }] },
  ],
});

/** The same network. */
export const OLSR_TXTINFO = `Table: MID
IP address\t(Alias)+
${A}\t\t10.1.0.1\t10.2.0.1

Table: Topology
Dest. IP\tLast hop IP\tLQ\tNLQ\tCost
${B}\t${A}\t1.000\t0.500\t2.000
${C}\t${B}\t1.000\t0.667\t1.500
${C}\t${A}\t0.000\t0.000\tINFINITE

`;

export const BATMAN = JSON.stringify({
  source_version: "2024.3",
  algorithm: 4,
  vis: [
    {
      primary: "02:00:00:00:00:01",
      neighbors: [{ router: "02:00:00:00:00:01", neighbor: "02:00:00:00:01:02", metric: "1.250" }],
      clients: [],
    },
    { primary: "02:00:00:00:00:02", secondary: ["02:00:00:00:01:02"], neighbors: [], clients: [] },
  ],
});

export const NETJSON = JSON.stringify({
  type: "NetworkGraph",
  protocol: "babel",
  version: "1.13",
  metric: "rxcost",
  nodes: [{ id: "north", label: "Nørre" }, { id: "south" }],
  links: [{ source: "north", target: "south", cost: 96 }],
});

export const OPENVPN_1 = `OpenVPN CLIENT LIST
Updated,2026-12-21 16:00:00
Common Name,Real Address,Bytes Received,Bytes Sent,Connected Since
shop,198.51.100.7:49502,3300,1900,2026-12-01 04:23:03
Depot, east,2001:db8::7,1800,2800,2026-12-20 04:08:39
ROUTING TABLE
Virtual Address,Common Name,Real Address,Last Ref
02:00:00:00:00:07@0,shop,198.51.100.7:49502,2026-12-21 15:59:09
10.8.0.3,Depot, east,2001:db8::7,2026-12-21 15:59:55
GLOBAL STATS
Max bcast/mcast queue length,2
END
`;

/** The same clients with `status-version 3`. Version 2 has commas for the tabs. */
export const OPENVPN_3 = `TITLE|OpenVPN 2.6.14 mips-openwrt-linux-gnu
TIME|2026-12-21 16:00:00|1797868800
HEADER|CLIENT_LIST|Common Name|Real Address|Virtual Address|Virtual IPv6 Address|Bytes Received|Bytes Sent|Connected Since|Connected Since (time_t)|Username|Client ID|Peer ID|Data Channel Cipher
CLIENT_LIST|shop|udp4:198.51.100.7:49502|||3300|1900|2026-12-01 04:23:03|1796098983|UNDEF|0|0|AES-256-GCM
CLIENT_LIST|Depot, east|2001:db8::7|10.8.0.3||1800|2800|2026-12-20 04:08:39|1797739719|UNDEF|1|1|AES-256-GCM
HEADER|ROUTING_TABLE|Virtual Address|Common Name|Real Address|Last Ref|Last Ref (time_t)
ROUTING_TABLE|02:00:00:00:00:07@0|shop|udp4:198.51.100.7:49502|2026-12-21 15:59:09|1797868749
ROUTING_TABLE|10.8.0.3|Depot, east|2001:db8::7|2026-12-21 15:59:55|1797868795
GLOBAL_STATS|Max bcast/mcast queue length|2
GLOBAL_STATS|dco_enabled|0
END
`.replaceAll("|", "\t");

export function wireguardKey(word: string): string {
  return `${word.padEnd(43, "A")}=`;
}

/** The peer `near` shook hands at `seconds` since 1970, and `far` never. Both secrets say SECRET. */
export function wireguardDump(seconds: number): string {
  const [secret, hub, near, far] = ["SECRET", "hub", "near", "far"].map(wireguardKey);
  return `wg0|${secret}|${hub}|51820|off
wg0|${near}|${secret}|[2001:db8::7]:51820|10.9.0.2/32,fd00::2/128|${seconds}|900|800|25
wg0|${far}|(none)|(none)|(none)|0|0|0|off
wg1|${secret}|${wireguardKey("spare")}|0|0xca6c
`.replaceAll("|", "\t");
}

const PATH = { active: true, address: "198.51.100.7/9993", expired: false, preferred: true };

export const ZEROTIER = JSON.stringify([
  { address: "aaaaaaaaaa", role: "PLANET", latency: 80, paths: [PATH] },
  { address: "bbbbbbbbbb", role: "LEAF", latency: 12, version: "1.14.1", paths: [PATH] },
  { address: "cccccccccc", role: "LEAF", latency: -1, paths: [] },
]);
