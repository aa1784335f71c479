import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PrivateApt } from "../build/apt.ts";
import { type Source, unpackTarball } from "../build/sources.ts";

export const CURL: Source = {
  name: "curl",
  version: "8.14.1",
  variable: "BELAY_CURL",
  upstream: "https://curl.se/download/curl-8.14.1.tar.gz",
  fromDebian: fromTrixie("curl"),
  check(folder: string): void {
    requireVersion(this, join(folder, "include/curl/curlver.h"), /LIBCURL_VERSION "([^"]+)"/);
  },
};

export const MBEDTLS: Source = {
  name: "mbedtls",
  version: "3.6.6",
  variable: "BELAY_MBEDTLS",
  upstream:
    "https://github.com/Mbed-TLS/mbedtls/releases/download/mbedtls-3.6.6/mbedtls-3.6.6.tar.bz2",
  fromDebian: fromTrixie("mbedtls"),
  check(folder: string): void {
    requireVersion(this, join(folder, "include/mbedtls/build_info.h"), /VERSION_STRING +"([^"]+)"/);
  },
};

function fromTrixie(name: string): Source["fromDebian"] {
  return async (destination, scratch): Promise<void> => {
    const apt = await PrivateApt.ofDebian(join(scratch, "apt"), "trixie", "deb-src");
    await unpackTarball(await apt.upstreamTarball(name), destination);
  };
}

/** The very version, or the packages would differ from one builder to the next. */
function requireVersion({ name, version }: Source, header: string, pattern: RegExp): void {
  if (!existsSync(header)) throw new Error(`${header} is missing`);
  const found = pattern.exec(readFileSync(header, "utf8"))?.[1] ?? "an unknown version";
  if (found !== version) throw new Error(`${header} is of ${name} ${found}, not ${version}`);
}
