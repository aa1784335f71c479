import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Bundle } from "../build/bundle.ts";
import type { Library } from "../build/compile.ts";
import { PROJECT } from "../build/folders.ts";
import { linkHost } from "../build/host.ts";
import type { Architecture } from "./architectures.ts";
import { checkSizes, type Sizes } from "./budget.ts";
import { buildIpk } from "./ipk.ts";
import { commonNotices, formatNotices, type Notice, staticNotices } from "./licences.ts";
import { readMetadata } from "./metadata.ts";
import { sharedLibcurlStandIn } from "./shared-libcurl.ts";
import { staticLibcurl } from "./static-libcurl.ts";
import { fileEntry, readTree } from "./tree.ts";
import { crossToolchain, obtainZig } from "./zig.ts";

export interface Portable {
  readonly ipk: Buffer;
  readonly sizes: Sizes;
}

/** The package that needs no library on the router. Throws if it is over budget. */
export async function buildPortable(architecture: Architecture, bundle: Bundle): Promise<Portable> {
  const zig = await obtainZig();
  const toolchain = crossToolchain(zig, architecture);
  const pack = async (libcurl: Library, notices: readonly Notice[]): Promise<Buffer> =>
    buildIpk({
      metadata: readMetadata(),
      architecture: architecture.name,
      control: readTree(join(PROJECT, "packaging/control")),
      files: [
        ...readTree(join(PROJECT, "packaging/files")),
        fileEntry("usr/sbin/belay", readFileSync(await linkHost(toolchain, libcurl)), 0o755),
        fileEntry("usr/share/belay/belay.js", bundle.contents),
        fileEntry("usr/share/belay/LICENSES", formatNotices(notices)),
      ],
    });

  const notices = await commonNotices(bundle.packages);
  const ipk = await pack(await staticLibcurl(toolchain), [
    ...notices,
    ...(await staticNotices(zig)),
  ]);
  const shared =
    architecture.budget && (await pack(await sharedLibcurlStandIn(toolchain), notices));
  const sizes = { static: ipk.length, ...(shared && { shared: shared.length }) };
  checkSizes(architecture, sizes);
  return { ipk, sizes };
}
