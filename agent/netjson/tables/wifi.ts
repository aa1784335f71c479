import { choice, each, FLAG, INTEGER, POSITIVE, table, words } from "./table.ts";

export const WIFI = table(
  ["radio", "device"],
  ["mode", "mode", choice({ access_point: "ap", station: "sta", "802.11s": "mesh" })],
  ["ack_distance", "distance", POSITIVE],
  ["rts_threshold", "rts", POSITIVE],
  ["frag_threshold", "frag", POSITIVE],
  ...each(INTEGER, "reassociation_deadline"),
  ...each(
    FLAG,
    "hidden wds ft_over_ds ft_psk_generate_local ieee80211r rsn_preauth isolate doth wmm short_preamble start_disabled default_disabled",
  ),
);

/** Left out when `ieee80211r` is false. */
export const ROAMING_OPTIONS = words(
  "ft_over_ds ft_psk_generate_local nasid reassociation_deadline",
);

export const PROTOCOL = choice({
  wep_open: "wep-open",
  wep_shared: "wep-shared",
  wpa_personal: "psk",
  wpa2_personal: "psk2",
  wpa3_personal: "sae",
  wpa_personal_mixed: "psk-mixed",
  wpa2_personal_mixed: "sae-mixed",
  wpa_enterprise: "wpa",
  wpa2_enterprise: "wpa2",
  wpa3_enterprise: "wpa3",
  wpa_enterprise_mixed: "wpa-mixed",
  wpa2_enterprise_mixed: "wpa3-mixed",
  wps: "psk",
});

/** An access point gets these options as well as the fields, which older firmware reads. */
export const RADIUS = table(
  ["server", "auth_server"],
  ["port", "auth_port", INTEGER],
  ["key", "auth_secret"],
  ["acct_server_port", "acct_port", INTEGER],
);

export const ENCRYPTION = table(
  ...each(INTEGER, "port acct_interval dae_port"),
  ...each(FLAG, "wps_label wps_pushbutton ca_cert_usesystem"),
);

/** The options of a `wifi-iface` that NetJSON keeps inside `encryption`. */
export const ENCRYPTION_OPTION =
  /^(?:key|server|port|nasid|ownip|password|auth|eap_type|ieee80211w|wpa_group_rekey|dynamic_vlan|client_cert|\w*identity|\w*_match|(?:auth|acct|dae|vlan|wps|ca|priv)_\w+)$/;
