import { COUNT, MAC, MAC_OR_EMPTY, NETWORK_NAME, WORD } from "./common.ts";
import {
  type Case,
  chosenBy,
  type Fields,
  FLAG,
  INTEGER,
  integer,
  list,
  object,
  oneOf,
  type Schema,
  set,
  TEXT,
  text,
  when,
} from "./words.ts";

const PERSONAL = ["wpa2_personal", "wpa_personal_mixed", "wpa_personal"];
const ENTERPRISE = ["wpa2_enterprise", "wpa_enterprise_mixed", "wpa_enterprise"];
const EVERY_ENTERPRISE = ["wpa3_enterprise", "wpa2_enterprise_mixed", ...ENTERPRISE];

/** Management frame protection: off, optional or required. */
const PROTECTION = { ieee80211w: oneOf("0", "1", "2") };
const WPA: Fields = { cipher: oneOf("auto", "ccmp", "tkip", "tkip+ccmp"), ...PROTECTION };
const WPA3: Fields = { "cipher!": oneOf("ccmp"), "ieee80211w!": oneOf("2") };
const WPA3_MIXED: Fields = { ...WPA3, "ieee80211w!": oneOf("1", "2") };
const PASSPHRASE: Fields = { "key!": text(8), disabled: FLAG };

function protocols(names: readonly string[], fields: Fields): Case {
  return when("protocol", names, fields);
}

const WEP = protocols(["wep_open", "wep_shared"], { ...PASSPHRASE, "key!": text(5, 26) });

const IN_EVERY_MODE = [
  protocols(["none"], {}),
  protocols(["wpa3_personal"], { ...PASSPHRASE, ...WPA3 }),
  protocols(PERSONAL, { ...PASSPHRASE, ...WPA }),
  WEP,
];

const WITH_ACCESS_POINT = [
  ...IN_EVERY_MODE,
  protocols(["owe"], PROTECTION),
  protocols(["wpa2_personal_mixed"], { ...PASSPHRASE, ...WPA3_MIXED }),
  protocols(["wpa3_enterprise"], WPA3),
  protocols(["wpa2_enterprise_mixed"], WPA3_MIXED),
  protocols(ENTERPRISE, WPA),
];

const RADIUS: Fields = {
  "server!": text(3),
  "key!": text(4),
  disabled: FLAG,
  "port acct_server_port acct_interval dae_port": INTEGER,
  "acct_server acct_secret dae_client dae_secret nasid": TEXT,
};

const SUPPLICANT: Fields = {
  eap_type: oneOf("tls", "ttls", "peap"),
  auth: oneOf(..."PAP CHAP MSCHAP MSCHAPV2 EAP-GTC EAP-MD5 EAP-MSCHAPV2 EAP-TLS".split(" ")),
  "identity anonymous_identity password subject_match": TEXT,
  "ca_cert client_cert priv_key priv_key_pwd": TEXT,
  ca_cert_usesystem: FLAG,
  "altsubject_match domain_match domain_suffix_match": list(TEXT),
};

const WPS: Fields = { "wps_pushbutton wps_label": FLAG, wps_pin: TEXT };

function encryption(...cases: readonly Case[]): Fields {
  return { encryption: chosenBy("protocol", {}, ...cases) };
}

const SSID = { "ssid!": text(0, 32) };

export const WIRELESS: Schema = chosenBy(
  "mode",
  {
    "radio!": text(2),
    network: set(NETWORK_NAME),
    ack_distance: COUNT,
    "rts_threshold frag_threshold": integer(0, 2346),
  },
  when("mode", ["access_point"], {
    ...SSID,
    "hidden wds wmm isolate ieee80211r ft_psk_generate_local ft_over_ds rsn_preauth": FLAG,
    reassociation_deadline: integer(1000, 65535),
    macfilter: oneOf("disable", "allow", "deny"),
    maclist: list(MAC),
    ...encryption(
      ...WITH_ACCESS_POINT,
      protocols(EVERY_ENTERPRISE, RADIUS),
      protocols(["wps"], WPS),
    ),
  }),
  when("mode", ["station"], {
    ...SSID,
    bssid: MAC_OR_EMPTY,
    wds: FLAG,
    ...encryption(...WITH_ACCESS_POINT, protocols(EVERY_ENTERPRISE, SUPPLICANT)),
  }),
  when("mode", ["adhoc"], { ...SSID, "bssid!": MAC, ...encryption(...IN_EVERY_MODE) }),
  when("mode", ["802.11s"], { "mesh_id!": WORD, ...encryption(...IN_EVERY_MODE) }),
  when("mode", ["monitor"], { encryption: object({ "protocol!": TEXT }, WEP) }),
);
