import { COUNT, DEVICE_NAME, MAC_OR_EMPTY, NETWORK_NAME, PORT, WIREGUARD_KEY } from "./common.ts";
import { WIRELESS } from "./wireless.ts";
import {
  chosenBy,
  type Fields,
  FLAG,
  formatted,
  INTEGER,
  integer,
  list,
  matching,
  object,
  oneOf,
  type Schema,
  set,
  TEXT,
  text,
  when,
} from "./words.ts";

const IPV4 = { "address!": formatted("ipv4", "an IPv4 address"), "mask!": integer(8, 32) };
const IPV6 = { "address!": formatted("ipv6", "an IPv6 address"), "mask!": integer(4, 128) };
const FAMILY = { "family!": oneOf("ipv4", "ipv6") };

const ADDRESS = object(
  { "proto!": oneOf("static", "dhcp"), ...FAMILY },
  when(
    "proto",
    ["static"],
    {},
    when("family", ["ipv4"], { ...IPV4, gateway: text(0, 16) }),
    when("family", ["ipv6"], { ...IPV6, gateway: text(0, 45) }),
  ),
);

/** OpenWISP's own templates put a variable in an IPv4 address here, so any text may stand. */
const TUNNEL_ADDRESS = object(
  { "proto!": oneOf("static"), ...FAMILY },
  when("family", ["ipv4"], { ...IPV4, "address!": text(7) }),
  when("family", ["ipv6"], IPV6),
);

const BRIDGE_PORT = object({ "ifname!": TEXT, "tagging!": oneOf("t", "u"), primary_vid: FLAG });

const BRIDGE: Fields = {
  "bridge_members!": set(DEVICE_NAME),
  "stp igmp_snooping multicast_querier": FLAG,
  "query_interval query_response_interval last_member_interval hash_max robustness": INTEGER,
  forward_delay: integer(2, 30),
  hello_time: integer(1, 10),
  priority: integer(0, 65535),
  ageing_time: integer(10, 1_000_000),
  max_age: integer(0, 40),
  vlan_filtering: list(object({ "vlan!": COUNT, ports: list(BRIDGE_PORT) })),
};

const VLAN: Fields = {
  "vid!": COUNT,
  "ingress_qos_mapping egress_qos_mapping": set(matching(/\d+:\d+/, 'two numbers, like "1:2"')),
};

const DIALUP: Fields = {
  "proto!": oneOf(..."3g 6in4 aiccu l2tp ncm ppp pppoa pppoe pptp qmi wwan".split(" ")),
  "username! password!": TEXT,
};

const MODEM: Fields = {
  "device! apn pin username password": TEXT,
  "metric signalrate": INTEGER,
  "lowpower force_link": FLAG,
  iptype: oneOf("ipv4", "ipv6", "ipv4v6"),
  loglevel: oneOf("ERR", "WARN", "INFO", "DEBUG"),
};

const WIREGUARD: Fields = {
  "private_key!": WIREGUARD_KEY,
  "addresses!": set(TUNNEL_ADDRESS),
  port: PORT,
  nohostroute: FLAG,
  fwmark: TEXT,
  ip6prefix: list(TEXT),
};

const VXLAN: Fields = {
  "vtep! tunlink!": TEXT,
  "port!": PORT,
  "vni!": {
    ...integer(1, 16_777_216),
    type: ["integer", "string"],
    description: "a whole number from 1 to 16777216, or text",
  },
  "rxcsum txcsum": FLAG,
  ttl: INTEGER,
  mac: MAC_OR_EMPTY,
};

const PLAIN = ["ethernet", "virtual", "loopback", "other"];
const VLANS = ["8021q", "8021ad"];

export const INTERFACE: Schema = chosenBy(
  "type",
  {
    "name!": DEVICE_NAME,
    network: NETWORK_NAME,
    mtu: integer(68),
    disabled: FLAG,
    wireless: WIRELESS,
  },
  when("type", [...PLAIN, "bridge", "wireless", ...VLANS, "dialup"], {
    mac: MAC_OR_EMPTY,
    autostart: FLAG,
    addresses: set(ADDRESS),
  }),
  when("type", ["bridge"], BRIDGE),
  when("type", VLANS, VLAN),
  when("type", ["dialup"], DIALUP),
  when("type", ["modem-manager"], MODEM),
  when("type", ["wireguard"], WIREGUARD),
  when("type", ["vxlan"], VXLAN),
);
