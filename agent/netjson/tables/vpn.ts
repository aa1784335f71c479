import { isList, isObject, type Json, type JsonObject } from "../configuration.ts";
import { type Codec, each, FLAG, INTEGER, NEGATED, POSITIVE, table, words } from "./table.ts";

export const PEER = table(
  ...each(INTEGER, "endpoint_port persistent_keepalive"),
  ...each(FLAG, "route_allowed_ips"),
);

function spellEach(value: Json, spell: (item: JsonObject) => string): Json {
  return isList(value) ? value.map((item) => (isObject(item) ? spell(item) : item)) : value;
}

const REMOTES: Codec = {
  write: (value) =>
    spellEach(value, ({ host, port, proto }) =>
      [host, port, proto !== "auto" && proto].filter(Boolean).join(" "),
    ),
  read: (value) =>
    [value].flat().map((remote) => {
      const [host, port = "", proto] = words(remote);
      return { host, port: INTEGER.read(port), ...(proto && { proto }) };
    }),
};

const DATA_CIPHERS: Codec = {
  write: (value) =>
    [spellEach(value, ({ cipher, optional }) => `${optional ? "?" : ""}${cipher}`)]
      .flat()
      .join(":"),
  read: (value) =>
    String(value)
      .split(":")
      .map((text) => ({ cipher: text.replace(/^\?/, ""), optional: text.startsWith("?") })),
};

const TLS_CIPHERS: Codec = {
  write: (value) => (typeof value === "string" ? value.split(":").filter(Boolean) : value),
  read: (value) => [value].flat().join(":"),
};

/** The directive without arguments is an empty text in NetJSON and a flag in UCI. */
const BARE: Codec = {
  write: (value) => value === "" || value,
  read: (value) => (value === "1" ? "" : value),
};

export const OPENVPN = table(
  ["disabled", "enabled", NEGATED],
  ["remote", "remote", REMOTES],
  ["data_ciphers", "data_ciphers", DATA_CIPHERS],
  ["tls_cipher", "tls_cipher", TLS_CIPHERS],
  ["server_bridge", "server_bridge", BARE],
  ["fragment", "fragment", POSITIVE],
  ...each(
    INTEGER,
    "port mssfix up_delay script_security mute status_version reneg_sec tls_timeout verb",
  ),
  ...each(
    FLAG,
    "mtu_test persist_tun persist_key tun_ipv6 mute_replay_warnings float auth_nocache fast_io remote_random nobind tls_client pull tls_server duplicate_cn client_to_client client_cert_not_required username_as_common_name",
  ),
);

export const ZEROTIER = table(["disabled", "enabled", NEGATED], ...each(INTEGER, "port"));

export const ZEROTIER_DEFAULTS = {
  disabled: false,
  config_path: "/etc/openwisp/zerotier",
  copy_config_path: "1",
};

export const ZEROTIER_NETWORK = table(
  ...each(FLAG, "allow_managed allow_global allow_default allow_dns"),
);
