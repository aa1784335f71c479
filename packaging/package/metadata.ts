import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT } from "../build/folders.ts";

/** What opkg is told about the package. Its one home is Makefile.openwrt. */
export interface Metadata {
  readonly name: string;
  /** With the release, as OpenWrt 24.10 writes it: `1.0.0-r1`. */
  readonly version: string;
  /** Those of the portable package, which needs no library. */
  readonly depends: readonly string[];
  readonly conflicts: readonly string[];
  readonly provides: readonly string[];
  readonly licence: string;
  readonly section: string;
  readonly description: readonly string[];
}

export function readMetadata(): Metadata {
  const makefile = readFileSync(join(PROJECT, "Makefile.openwrt"), "utf8");
  const find = (what: string, pattern: string): string => {
    const found = new RegExp(pattern, "m").exec(makefile)?.[1]?.trim();
    if (!found || /[$\\]/.test(found)) throw new Error(`Makefile.openwrt has no plain ${what}`);
    return found;
  };
  const value = (name: string): string => find(name, `^\\s*${name}:=(.*)`);
  const words = (name: string): string[] => value(name).split(/\s+/);
  const description = find("description", "^define Package/\\w+/description\\n([^]*?)^endef");
  return {
    name: value("PKG_NAME"),
    version: `${value("PKG_VERSION")}-r${value("PKG_RELEASE")}`,
    depends: words("DEPENDS")
      .map((word) => word.replace(/^\+/, ""))
      .filter((name) => !name.startsWith("lib")),
    conflicts: words("CONFLICTS"),
    provides: words("PROVIDES"),
    licence: value("PKG_LICENSE"),
    section: value("SECTION"),
    description: description.split(/\s*\n\s*/),
  };
}
