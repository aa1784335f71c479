import { words } from "./table.ts";

/** The keys that NetJSON gives a meaning. Any other that holds a list is a custom package. */
export const DEFINED_KEYS = new Set(
  words(
    "general ntp led interfaces dns_servers dns_search routes ip_rules switch radios openvpn wireguard_peers zerotier files",
  ),
);
