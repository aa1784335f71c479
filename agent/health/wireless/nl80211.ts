/** The kernel's own Wi-Fi interface. The numbers are those of linux/nl80211.h and genetlink.h. */
import { decodeText, encodeText } from "../../../ubus-bindings/text.ts";
import { beforeNul, viewOf } from "../../../ubus-bindings/ubus/blob.ts";
import type { WifiPeer } from "../../../ubus-bindings/ubus/wifi-calls.ts";
import type { Clock } from "../../world/clock.ts";
import type { Netlink } from "../../world/netlink.ts";
import { macText } from "../netlink/addresses.ts";
import { Attributes, askKernel } from "../netlink/messages.ts";
import { channelOf } from "./channels.ts";
import type { Driver } from "./driver.ts";

const NETLINK_GENERIC = 16;
const GENL_ID_CTRL = 16;
const CTRL_CMD_GETFAMILY = 3;
const CTRL_ATTR_FAMILY_ID = 1;
const CTRL_ATTR_FAMILY_NAME = 2;
/** The size of `struct genlmsghdr`: a command, a version and two spare bytes. */
const GENL_HEADER = 4;

const CMD_GET_INTERFACE = 5;
const CMD_GET_STATION = 17;
const CMD_GET_REG = 31;
const CMD_GET_SURVEY = 50;
const ATTR_WIPHY = 1;
const ATTR_IFINDEX = 3;
const ATTR_IFNAME = 4;
const ATTR_IFTYPE = 5;
const ATTR_MAC = 6;
const ATTR_STA_INFO = 21;
const ATTR_REG_ALPHA2 = 33;
const ATTR_WIPHY_FREQ = 38;
const ATTR_SSID = 52;
const ATTR_SURVEY_INFO = 84;
const ATTR_WIPHY_TX_POWER_LEVEL = 98;
const SURVEY_NOISE = 2;
const SURVEY_IN_USE = 3;
const STA_LLID = 4;
const STA_PLID = 5;
const STA_PLINK_STATE = 6;
const STA_SIGNAL = 7;
const STA_SIGNAL_AVG = 13;
const STA_RX_BITRATE = 14;
const STA_FLAGS = 17;
const STA_LOCAL_PM = 20;
const STA_PEER_PM = 21;
const STA_NONPEER_PM = 22;
const STA_EXPECTED_THROUGHPUT = 27;
const RATE_MCS = 2;
const RATE_VHT_MCS = 6;
const RATE_HE_MCS = 13;
const FLAG_AUTHORIZED = 1 << 1;
const FLAG_WME = 1 << 3;
const FLAG_MFP = 1 << 4;
const FLAG_AUTHENTICATED = 1 << 5;

// iwinfo's words, by the kernel's numbers.
const MODES = ",Ad-Hoc,Client,Master,Master (VLAN),WDS,Monitor,Mesh Point".split(",");
const LINK_STATES = "LISTEN,OPN_SNT,OPN_RCVD,CNF_RCVD,ESTAB,HOLDING,BLOCKED".split(",");
const POWER_MODES = "UNKNOWN,ACTIVE,LIGHT SLEEP,DEEP SLEEP".split(",");

type Argument = [type: number, value: Uint8Array];

/** Undefined when the kernel has no Wi-Fi device of that name. */
export async function openNl80211(
  netlink: Netlink,
  clock: Clock,
  name: string,
): Promise<Driver | undefined> {
  const little = netlink.littleEndian;
  async function ask(
    type: number,
    command: number,
    dump: boolean,
    argument?: Argument,
  ): Promise<Attributes[]> {
    const payload = payloadOf(command, little, argument);
    const read = (reply: Uint8Array): Attributes => new Attributes(reply, little, GENL_HEADER);
    const request = { protocol: NETLINK_GENERIC, type, dump, payload };
    return (await askKernel(netlink, clock, request, read)) ?? [];
  }

  const familyName: Argument = [CTRL_ATTR_FAMILY_NAME, encodeText("nl80211\0")];
  const [family] = await ask(GENL_ID_CTRL, CTRL_CMD_GETFAMILY, false, familyName);
  const id = family?.integer(CTRL_ATTR_FAMILY_ID);
  if (!id) return undefined;
  const devices = await ask(id, CMD_GET_INTERFACE, true);
  const device = devices.find((found) => textOf(found, ATTR_IFNAME) === name);
  if (!device) return undefined;

  const own = (type: number): Argument => [type, device.bytes(type) ?? new Uint8Array(0)];
  const [surveys, [domain]] = await Promise.all([
    ask(id, CMD_GET_SURVEY, true, own(ATTR_IFINDEX)),
    ask(id, CMD_GET_REG, false, own(ATTR_WIPHY)),
  ]);
  const noise = surveys
    .map((survey) => survey.nested(ATTR_SURVEY_INFO))
    .find((survey) => survey.bytes(SURVEY_IN_USE))
    ?.integer(SURVEY_NOISE);
  const frequency = device.integer(ATTR_WIPHY_FREQ);
  const hundredthsOfDbm = device.integer(ATTR_WIPHY_TX_POWER_LEVEL);
  return {
    info: {
      mode: MODES[device.integer(ATTR_IFTYPE) ?? 0],
      ssid: textOf(device, ATTR_SSID),
      country: domain && textOf(domain, ATTR_REG_ALPHA2),
      frequency,
      channel: channelOf(frequency),
      txpower: hundredthsOfDbm && Math.trunc(hundredthsOfDbm / 100),
      noise,
    },
    async peers(): Promise<WifiPeer[]> {
      const stations = await ask(id, CMD_GET_STATION, true, own(ATTR_IFINDEX));
      return stations.map((station) => peerOf(station, noise));
    },
  };
}

/** Every argument sent here fills whole words, and needs no padding. */
function payloadOf(command: number, little: boolean, argument?: Argument): Uint8Array {
  if (!argument) return Uint8Array.of(command, 1, 0, 0);
  const [type, value] = argument;
  const bytes = Uint8Array.of(command, 1, 0, 0, 0, 0, 0, 0, ...value);
  viewOf(bytes).setUint16(GENL_HEADER, 4 + value.length, little);
  viewOf(bytes).setUint16(GENL_HEADER + 2, type, little);
  return bytes;
}

function textOf(attributes: Attributes, type: number): string | undefined {
  const bytes = attributes.bytes(type);
  return bytes && beforeNul(decodeText(bytes));
}

function peerOf(station: Attributes, noise: number | undefined): WifiPeer {
  const info = station.nested(ATTR_STA_INFO);
  const rate = info.nested(STA_RX_BITRATE);
  // A mask of the flags that the driver knows, then those that are set.
  const flags = info.integer(STA_FLAGS, 4) ?? 0;
  const word = (words: string[], type: number): string | undefined =>
    words[info.integer(type) ?? -1];
  return {
    mac: macText(station.bytes(ATTR_MAC)),
    signal: info.integer(STA_SIGNAL),
    signal_avg: info.integer(STA_SIGNAL_AVG),
    noise,
    thr: info.integer(STA_EXPECTED_THROUGHPUT),
    authorized: !!(flags & FLAG_AUTHORIZED),
    authenticated: !!(flags & FLAG_AUTHENTICATED),
    wme: !!(flags & FLAG_WME),
    mfp: !!(flags & FLAG_MFP),
    "mesh llid": info.integer(STA_LLID),
    "mesh plid": info.integer(STA_PLID),
    "mesh plink": word(LINK_STATES, STA_PLINK_STATE),
    "mesh local PS": word(POWER_MODES, STA_LOCAL_PM),
    "mesh peer PS": word(POWER_MODES, STA_PEER_PM),
    "mesh non-peer PS": word(POWER_MODES, STA_NONPEER_PM),
    rx: {
      ht: !!rate.bytes(RATE_MCS),
      vht: !!rate.bytes(RATE_VHT_MCS),
      he: !!rate.bytes(RATE_HE_MCS),
    },
  };
}
