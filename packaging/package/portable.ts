import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { gzipAsync as zopfli } from "@gfx/zopfli";
import { OLD_NAMES } from "../../agent/compat/names.ts";
import type { Bundle } from "../build/bundle.ts";
import { PROJECT } from "../build/folders.ts";
import { linkHost } from "../build/host.ts";
import type { Architecture } from "./architectures.ts";
import { checkSizes, type Sizes } from "./budget.ts";
import { loadedPart } from "./elf.ts";
import { buildIpk, type Contents } from "./ipk.ts";
import { commonNotices, formatNotices, type Notice, staticNotices } from "./licences.ts";
import { readMetadata } from "./metadata.ts";
import { sharedLibcurlStandIn } from "./shared-libcurl.ts";
import { staticLibcurl } from "./static-libcurl.ts";
import type { Entry } from "./tar.ts";
import { fileEntry, readTree } from "./tree.ts";
import { crossToolchain, obtainZig } from "./zig.ts";

export interface Portable {
  readonly ipk: Buffer;
  readonly sizes: Sizes;
}

/** They come to hold the device's key. */
function hideSettings(entry: Entry): Entry {
  return entry.path.startsWith("etc/config/") ? { ...entry, mode: 0o600 } : entry;
}

/** All that a package installs but the program. */
export function commonFiles(bundle: Bundle, notices: readonly Notice[]): Entry[] {
  return [
    ...readTree(join(PROJECT, "packaging/files")).map(hideSettings),
    ...OLD_NAMES.map((name) => ({ path: `usr/sbin/${name}`, link: "belay" })),
    fileEntry("usr/share/belay/belay.js", bundle.contents),
    fileEntry("usr/share/belay/LICENSES", formatNotices(notices)),
  ];
}

/** The package that needs no library on the router. Throws if it is over budget. */
export async function buildPortable(architecture: Architecture, bundle: Bundle): Promise<Portable> {
  const zig = await obtainZig();
  const toolchain = crossToolchain(zig, architecture);
  const contents = (program: string, notices: readonly Notice[]): Contents => ({
    metadata: readMetadata(),
    architecture: architecture.name,
    control: readTree(join(PROJECT, "packaging/control")),
    files: [
      ...commonFiles(bundle, notices),
      fileEntry("usr/sbin/belay", loadedPart(readFileSync(program)), 0o755),
    ],
  });

  const notices = await commonNotices(bundle.packages);
  const program = await linkHost(toolchain, await staticLibcurl(toolchain));
  const portable = contents(program, [...notices, ...(await staticNotices(zig))]);
  // Zopfli takes a few seconds to write a gzip file that is 5% smaller.
  const ipk = await buildIpk(portable, (data) => zopfli(data, { numiterations: 1 }));
  if (!architecture.budget) return { ipk, sizes: { static: ipk.length } };

  // With ordinary gzip, as the SDK would pack it.
  const linked = await linkHost(toolchain, await sharedLibcurlStandIn(toolchain));
  const shared = await buildIpk(contents(linked, notices), (data) => gzipSync(data, { level: 9 }));
  const sizes = { static: ipk.length, shared: shared.length };
  checkSizes(architecture, sizes);
  return { ipk, sizes };
}
