import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Library, Toolchain, Unit } from "../build/compile.ts";
import { compile, digestFiles, filesIn } from "../build/compile.ts";
import { CACHE, PROJECT, publish } from "../build/folders.ts";
import { obtain } from "../build/sources.ts";
import { CURL, MBEDTLS } from "./tls-sources.ts";

const CONFIG = join(PROJECT, "packaging/package/config");

/** The files of mbedtls's library that config/mbedtls.h leaves something in. */
const MBEDTLS_FILES = `
  aes aesni asn1parse asn1write base64 bignum bignum_core chacha20 chachapoly cipher cipher_wrap
  constant_time ctr_drbg ecdh ecdsa ecp ecp_curves entropy entropy_poll error gcm hkdf md oid pem
  pk pk_ecc pk_wrap pkparse pkwrite platform platform_util poly1305 psa_crypto psa_crypto_aead
  psa_crypto_cipher psa_crypto_client psa_crypto_driver_wrappers_no_static psa_crypto_ecp
  psa_crypto_hash psa_crypto_mac psa_crypto_random psa_crypto_rsa psa_crypto_slot_management
  psa_util rsa rsa_alt_helpers sha1 sha256 sha512 ssl_ciphersuites ssl_client ssl_msg ssl_tls
  ssl_tls13_client ssl_tls13_generic ssl_tls13_keys x509 x509_crt`;

/** A minimal libcurl over mbedtls, as objects to link into the program. */
export async function staticLibcurl(toolchain: Toolchain): Promise<Library> {
  const [curl, mbedtls] = [await obtain(CURL), await obtain(MBEDTLS)];
  // Even where the engine is built for speed.
  const size = toolchain.cflags.includes("-Oz") ? "-Oz" : "-Os";
  const tlsConfig = join(CONFIG, "mbedtls.h");
  const tlsFlags = [size, `-I${join(mbedtls, "include")}`, `-DMBEDTLS_CONFIG_FILE="${tlsConfig}"`];
  const tlsIncludes = digestFiles([tlsConfig, ...filesIn(join(mbedtls, "library"), /\.h$/)]);
  const tlsUnits = MBEDTLS_FILES.trim()
    .split(/\s+/)
    .map((name) => join(mbedtls, "library", `${name}.c`))
    .map((source) => ({ source, flags: tlsFlags, includes: tlsIncludes }));
  const tls12Client = {
    source: join(CONFIG, "tls12-client.c"),
    flags: [...tlsFlags, `-I${join(mbedtls, "library")}`],
    includes: tlsIncludes + digestFiles([join(mbedtls, "library/ssl_tls12_client.c")]),
  };
  // For agent/host/checksums.c. TLS is built without it.
  const md5 = {
    source: join(mbedtls, "library/md5.c"),
    flags: [...tlsFlags, "-DMBEDTLS_MD5_C"],
    includes: tlsIncludes,
  };
  const units = [await curlUnit(curl, tlsFlags), ...tlsUnits, tls12Client, md5];
  const objects = await compile(toolchain, units);
  return { cflags: ["-isystem", join(curl, "include")], ldflags: objects };
}

/** All of libcurl as one unit, which compiles several times faster than its 170 files. */
async function curlUnit(curl: string, tlsFlags: readonly string[]): Promise<Unit> {
  const lib = join(curl, "lib");
  const listed = readFileSync(join(lib, "Makefile.inc"), "utf8").match(/[\w/-]+\.[ch]\b/g) ?? [];
  const lines = listed.filter((name) => name.endsWith(".c")).map((name) => `#include <${name}>\n`);
  const source = join(CACHE, "sources", `whole-${basename(curl)}.c`);
  await publish(source, Buffer.from(lines.join("")), 0o644);
  return {
    source,
    flags: [
      ...tlsFlags,
      ...[CONFIG, lib, join(curl, "include")].map((folder) => `-I${folder}`),
      ...["_GNU_SOURCE", "HAVE_CONFIG_H", "BUILDING_LIBCURL", "CURL_STATICLIB"].map(
        (name) => `-D${name}`,
      ),
    ],
    includes: digestFiles([...filesIn(CONFIG, /\.h$/), ...listed.map((name) => join(lib, name))]),
  };
}
