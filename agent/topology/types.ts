/** What each type of topology reads, and where a stock OpenWrt has it. */
import type { Format } from "./formats/format.ts";
import { batman, netjson, zerotier } from "./formats/json.ts";
import { olsr } from "./formats/olsr.ts";
import { openvpn } from "./formats/openvpn.ts";
import { wireguard } from "./formats/wireguard.ts";
import type { Origin } from "./origins.ts";

export interface TopologyType {
  /** Its spellings, in lower case and without punctuation. */
  readonly names: RegExp;
  /** Completes "the reading is not …". */
  readonly expected: string;
  readonly formats: readonly Format[];
  /** Tried in turn when a section names no origin. With none, it has to name one. */
  readonly origins: readonly Origin[];
}

const TYPES: readonly TopologyType[] = [
  {
    names: /^(?:olsrd?(?:v?1)?(?:jsoninfo|txtinfo)?|jsoninfo|txtinfo)$/,
    expected: "olsrd's topology and MID tables",
    formats: [olsr],
    origins: [
      { url: "http://127.0.0.1:9090/topology/mid" },
      { url: "http://127.0.0.1:2006/top/mid" },
    ],
  },
  {
    names: /^(?:batman(?:adv(?:anced)?)?|batadv(?:vis)?)$/,
    expected: "batadv-vis's jsondoc",
    formats: [batman],
    origins: [{ command: "batadv-vis -f jsondoc" }],
  },
  {
    names: /^o(?:pen)?vpn$/,
    expected: "an OpenVPN server's whole status file",
    formats: [openvpn],
    origins: [{ openvpn: true }],
  },
  {
    names: /^(?:wireguard|wg)$/,
    expected: "the lines of `wg show all dump`",
    formats: [wireguard],
    origins: [{ command: "wg show all dump" }],
  },
  {
    names: /^(?:zerotier(?:one)?|zt)$/,
    expected: "ZeroTier's peers as JSON",
    formats: [zerotier],
    origins: [{ command: "zerotier-cli peers -j" }],
  },
  {
    names: /^(?:(?:olsrd?)?netjson(?:networkgraph)?|networkgraph)$/,
    expected: "a NetJSON NetworkGraph",
    formats: [netjson],
    origins: [{ url: "http://127.0.0.1:2005/NetworkGraph" }],
  },
  {
    names: /^(?:command|cmd|exec|script|file)$/,
    expected: "a NetJSON NetworkGraph, nor in another known format",
    formats: [netjson, olsr, batman, zerotier, openvpn, wireguard],
    origins: [],
  },
];

/** Also takes the name of OpenWISP's parser, such as `netdiff.OlsrParser`. */
export function typeNamed(name: string): TopologyType | undefined {
  const plain = name.toLowerCase().replace(/^netdiff|parser$|[^a-z\d]/g, "");
  return TYPES.find(({ names }) => names.test(plain));
}
