/** The schema of a whole document. Only the build reads it: the router gets ./shape.ts's tables. */
import { BELAY } from "./belay.ts";
import { HOST, SHORT_HOST } from "./common.ts";
import { INTERFACE } from "./interfaces.ts";
import { RADIO } from "./radios.ts";
import { OPENVPN, WIREGUARD_PEER, ZEROTIER } from "./vpn.ts";
import {
  asWritten,
  closed,
  FLAG,
  formatted,
  INTEGER,
  matching,
  object,
  oneOf,
  type Schema,
  set,
  TEXT,
} from "./words.ts";

const GENERAL = object({
  hostname: SHORT_HOST,
  timezone: formatted("timezone", 'a time zone, like "UTC" or "Europe/Rome"'),
  "ula_prefix maintainer description": TEXT,
});

const LED = object({
  "name! sysfs! trigger! dev message mode": TEXT,
  "delayon delayoff interval": INTEGER,
  default: FLAG,
});

const ROUTE = object({
  "device! destination! next! source": TEXT,
  "cost!": INTEGER,
  type: oneOf(
    ..."unicast local broadcast multicast unreachable prohibit blackhole anycast".split(" "),
  ),
  "mtu table": matching(/\d*/, "digits in double quotes"),
  onlink: FLAG,
});

const RULE = object({
  "in out mark lookup": TEXT,
  "src dest": formatted("cidr", 'a network with no host bits set, like "10.1.0.0/16"'),
  "tos goto": INTEGER,
  action: oneOf("prohibit", "unreachable", "blackhole", "throw"),
  invert: FLAG,
});

const SWITCH = object({
  "name!": TEXT,
  "reset! enable_vlan!": FLAG,
  "vlan!": set(object({ "device! ports!": TEXT, "vlan!": INTEGER })),
});

const FILE = closed({
  "path!": asWritten(
    matching(
      /(?=..)(?!(?:.*\/)?\.\.?(?:\/|$))(?:\/?(?:[\w.-]|\{\{[^/}]*\}\}))+/,
      'a path of letters, digits, ".", "_" and "-", with no part empty, "." or ".."',
    ),
  ),
  "mode!": asWritten(matching(/[0-7]{3,4}/, 'octal digits in double quotes, like "0644"')),
  "contents!": TEXT,
});

export const DOCUMENT_SCHEMA: Schema = object({
  general: GENERAL,
  ntp: object({ "enabled enable_server": FLAG, server: set(HOST) }),
  led: set(LED),
  interfaces: set(INTERFACE),
  radios: set(RADIO),
  dns_servers: set(TEXT),
  dns_search: set(HOST),
  routes: set(ROUTE),
  ip_rules: set(RULE),
  switch: set(SWITCH),
  openvpn: set(OPENVPN),
  wireguard_peers: set(WIREGUARD_PEER),
  zerotier: set(ZEROTIER),
  files: set(FILE),
  belay: BELAY,
});
