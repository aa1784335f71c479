import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT } from "../build/folders.ts";

/** What opkg is told about a package. Its one home is Makefile.openwrt. */
export interface Metadata {
  readonly name: string;
  readonly source: string;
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

export function readMetadata(name: "belay" | "luci-app-belay" = "belay"): Metadata {
  const makefile = readFileSync(join(PROJECT, "Makefile.openwrt"), "utf8");
  const find = (what: string, pattern: string, text = makefile): string => {
    const found = new RegExp(pattern, "m").exec(text)?.[1]?.trim();
    if (!found || /[$\\]/.test(found)) throw new Error(`Makefile.openwrt has no plain ${what}`);
    return found;
  };
  const block = (part: string): string => find(part, `^define ${part}\\n([^]*?)^endef`);
  const own = block(`Package/${name}`);
  const value = (field: string, text = makefile): string =>
    find(field, `^\\s*${field}:=(.*)`, text);
  const words = (field: string): string[] =>
    own.includes(`${field}:=`) ? value(field, own).split(/\s+/) : [];
  return {
    name,
    source: value("PKG_NAME"),
    version: `${value("PKG_VERSION")}-r${value("PKG_RELEASE")}`,
    depends: words("DEPENDS")
      .map((word) => word.replace(/^\+/, ""))
      .filter((name) => !name.startsWith("lib")),
    conflicts: words("CONFLICTS"),
    provides: words("PROVIDES"),
    licence: value("PKG_LICENSE"),
    section: value("SECTION", own),
    description: block(`Package/${name}/description`).split(/\s*\n\s*/),
  };
}
