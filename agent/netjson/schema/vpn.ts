import { COUNT, DEVICE_NAME, PORT, SHORT_HOST, WIREGUARD_KEY, WORD } from "./common.ts";
import {
  chosenBy,
  closed,
  type Fields,
  FLAG,
  filled,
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

const CIPHERS = [
  "(?:AES|ARIA|CAMELLIA)-(?:128|192|256)-(?:CBC|CFB[18]?|OFB)",
  "AES-(?:128|192|256)-GCM",
  "CHACHA20-POLY1305",
  "(?:SEED|SM4|BF|CAST5|DES|DES-EDE3?|RC2)-(?:CBC|CFB|OFB)",
  "DES(?:-EDE3)?-CFB[18]",
  "(?:DESX|RC2-40|RC2-64)-CBC",
  "none",
].join("|");
const A_CIPHER = 'an OpenVPN cipher in capitals, like "AES-256-GCM", or "none"';
const CIPHER = matching(new RegExp(CIPHERS), A_CIPHER);
const DATA_CIPHER = object({
  "cipher!": matching(new RegExp(`${CIPHERS}|`), A_CIPHER),
  "optional!": FLAG,
});

const DIGEST = matching(
  /(?:RSA-)?(?:MD[45]|MDC2|RIPEMD160|SHA(?:1|224|256|384|512)?)|RSA-SHA1-2|DSA(?:-SHA(?:1|1-old)?)?|ecdsa-with-SHA1|whirlpool|none/,
  'an OpenVPN digest, like "SHA256", or "none"',
);

const REMOTE = closed({
  "host!": SHORT_HOST,
  "port!": PORT,
  proto: oneOf("auto", "udp", "udp4", "udp6", "tcp", "tcp4", "tcp6"),
});

const CLIENT: Fields = {
  "proto!": oneOf("udp", "tcp-client"),
  "remote!": filled(list(REMOTE)),
  "remote_random nobind tls_client pull": FLAG,
  resolv_retry: matching(/infinite.*|.*\d/, '"infinite", or a number of seconds as text'),
  "ns_cert_type remote_cert_tls": oneOf("", "server"),
  auth_user_pass: WORD,
  auth_retry: oneOf("none", "nointeract", "interact"),
};

const SERVER: Fields = {
  "proto!": oneOf("udp", "tcp-server"),
  topology: oneOf("net30", "p2p", "subnet"),
  "tls_server duplicate_cn client_to_client client_cert_not_required username_as_common_name": FLAG,
  dh: TEXT,
  crl_verify: WORD,
  "ns_cert_type remote_cert_tls": oneOf("", "client"),
  auth_user_pass_verify: matching(/\S* \S*|/, "a command and a method, with a space between"),
};

export const OPENVPN: Schema = chosenBy(
  "mode",
  {
    "name!": matching(/[\w-]{2,24}/, '2 to 24 letters, digits, "_" or "-"'),
    "dev!": DEVICE_NAME,
    remote: list(REMOTE),
    dev_type: oneOf("tun", "tap"),
    port: PORT,
    auth: DIGEST,
    "cipher data_ciphers_fallback": CIPHER,
    data_ciphers: filled(list(DATA_CIPHER)),
    engine: oneOf("", "bsd", "rsax", "dynamic"),
    "local tls_auth user group tls_cipher": TEXT,
    "ca cert key pkcs12 up down secret log": WORD,
    "mtu_test persist_tun persist_key tun_ipv6 mute_replay_warnings": FLAG,
    "float auth_nocache fast_io disabled": FLAG,
    "fragment mssfix up_delay mute": COUNT,
    "reneg_sec tls_timeout": INTEGER,
    mtu_disc: oneOf("no", "maybe", "yes"),
    keepalive: matching(/\d* \d*|/, 'two numbers, like "10 60"'),
    status: matching(/\S*(?: \d*)?/, "a path, and perhaps a number of seconds after a space"),
    script_security: integer(0, 3),
    status_version: integer(1, 3),
    verb: integer(0, 11),
    allow_compression: oneOf("", "asym", "no", "yes"),
    compress: oneOf("", "lzo", "lz4", "lz4-v2", "stub", "stub-v2", "migrate"),
    comp_lzo: oneOf("", "yes", "no", "adaptive"),
  },
  when("mode", ["p2p"], CLIENT),
  when("mode", ["server"], SERVER),
);

export const WIREGUARD_PEER: Schema = object({
  "interface!": DEVICE_NAME,
  "public_key!": matching(/\S{1,44}/, "1 to 44 characters without spaces"),
  "allowed_ips!": set(text(1)),
  preshared_key: WIREGUARD_KEY,
  endpoint_host: TEXT,
  endpoint_port: PORT,
  persistent_keepalive: INTEGER,
  route_allowed_ips: FLAG,
});

const ZEROTIER_NETWORK = object({
  "id!": text(16, 16),
  "ifname!": text(1, 10),
  "allow_managed allow_global allow_default allow_dns": FLAG,
});

export const ZEROTIER: Schema = object({
  "name!": text(1),
  "networks!": set(ZEROTIER_NETWORK),
  "secret config_path local_conf_path": TEXT,
  copy_config_path: oneOf("0", "1"),
  port: PORT,
  disabled: FLAG,
});
