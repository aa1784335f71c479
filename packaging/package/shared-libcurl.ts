import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compile, type Library, link, type Toolchain } from "../build/compile.ts";
import { CACHE, PROJECT, publish } from "../build/folders.ts";
import { obtain } from "../build/sources.ts";
import { CURL } from "./tls-sources.ts";

/**
 * An empty libcurl.so with the names that the host calls. A program linked to it and to a shared
 * musl has the size of the SDK's, compiler aside. It is for weighing only, and is never shipped.
 */
export async function sharedLibcurlStandIn(toolchain: Toolchain): Promise<Library> {
  const host = readFileSync(join(PROJECT, "agent/host/http.c"), "utf8");
  const names = [...new Set(host.match(/\bcurl_\w+(?=\()/g))];
  const source = join(CACHE, "sources/libcurl-names.c");
  const definitions = names.map((name) => `void ${name}(void) {}\n`);
  await publish(source, Buffer.from(definitions.join("")), 0o644);
  const objects = await compile({ ...toolchain, cflags: ["-Os", "-fPIC"] }, [
    { source, flags: [], includes: "" },
  ]);
  const built = await link(toolchain, objects, ["-shared", "-Wl,-soname,libcurl.so.4"]);
  // zig tells a shared library by its name.
  await publish(`${built}.so`, readFileSync(built), 0o644);
  return {
    cflags: ["-isystem", join(await obtain(CURL), "include")],
    ldflags: ["-dynamic", `${built}.so`],
  };
}
