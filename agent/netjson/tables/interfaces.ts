import { each, FLAG, INTEGER, NEGATED, type Table, table, words } from "./table.ts";

export const INTERFACE = table(
  ["name", "ifname"],
  ["mac", "macaddr"],
  ["autostart", "auto", FLAG],
  ["disabled", "enabled", NEGATED],
  ["mtu", "mtu", INTEGER],
);

const LINK_FLAGS = "promisc acceptlocal sendredirects multicast";
const LINK_NUMBERS =
  "txqueuelen neighreachabletime neighgcstaletime neighlocktime igmpversion mldversion mtu mtu6 dadtransmits";

/** Layer 2 options, which DSA keeps in a `device` section. */
export const LINK = table(...each(FLAG, LINK_FLAGS), ...each(INTEGER, LINK_NUMBERS));
export const LINK_OPTIONS = words(`rpfilter ${LINK_FLAGS} ${LINK_NUMBERS}`);

const BRIDGE = table(
  ...each(FLAG, "stp igmp_snooping multicast_querier"),
  ...each(
    INTEGER,
    "forward_delay hello_time priority ageing_time max_age query_interval query_response_interval last_member_interval hash_max robustness",
  ),
);
export const BRIDGE_OPTIONS = BRIDGE.rows.map(([, option]) => option);

const TAGGED = table(["vid", "vid", INTEGER]);
export const TAG_OPTIONS = words("vid name ifname ingress_qos_mapping egress_qos_mapping");

export interface Kind {
  readonly table?: Table;
  /** The netifd protocol that the type stands for. */
  readonly proto?: string;
  /** Whether DSA describes it with `device`. The others keep the older form. */
  readonly isDevice?: boolean;
}

/** By the `type` of an interface. */
export const KINDS = new Map<unknown, Kind>([
  ["ethernet", { isDevice: true }],
  ["loopback", { isDevice: true }],
  ["wireless", { isDevice: true }],
  ["bridge", { isDevice: true, table: BRIDGE }],
  ["8021q", { isDevice: true, table: TAGGED }],
  ["8021ad", { isDevice: true, table: TAGGED }],
  [
    "modem-manager",
    {
      proto: "modemmanager",
      table: table(
        ["pin", "pincode"],
        ...each(INTEGER, "metric signalrate"),
        ...each(FLAG, "lowpower force_link"),
      ),
    },
  ],
  [
    "wireguard",
    {
      proto: "wireguard",
      table: table(["port", "listen_port", INTEGER], ...each(FLAG, "nohostroute")),
    },
  ],
  [
    "vxlan",
    {
      proto: "vxlan",
      table: table(
        ["vtep", "peeraddr"],
        ["vni", "vid", INTEGER],
        ...each(INTEGER, "port ttl"),
        ...each(FLAG, "rxcsum txcsum"),
      ),
    },
  ],
]);

/** The options and the DHCP protocol of each address family. */
export const FAMILIES = {
  ipv4: { address: "ipaddr", gateway: "gateway", dhcp: "dhcp" },
  ipv6: { address: "ip6addr", gateway: "ip6gw", dhcp: "dhcpv6" },
} as const;

/** Each list of the document, its option, and the protocols that do not take it. */
export const RESOLVER = [
  ["dns_servers", "dns", words("none dhcp dhcpv6")],
  ["dns_search", "dns_search", ["none"]],
] as const;
