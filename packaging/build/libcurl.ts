import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { PrivateApt } from "./apt.ts";
import type { Library } from "./compile.ts";
import { CACHE, produce } from "./folders.ts";
import { progress, reasonOf, run } from "./run.ts";

const PACKAGE = "libcurl4-openssl-dev";

/** This machine's libcurl, linked dynamically. What the machine lacks is unpacked in the cache. */
export async function systemLibcurl(cc: readonly string[]): Promise<Library> {
  const input = "#include <curl/curlver.h>\n";
  const installed = await run([...cc, "-E", "-x", "c", "-"], { input }).catch(() => undefined);
  return installed === undefined ? unpackedLibcurl() : { cflags: [], ldflags: ["-lcurl"] };
}

export async function unpackedLibcurl(): Promise<Library> {
  const folder = join(CACHE, "libcurl");
  if (!existsSync(folder)) {
    progress(`libcurl's headers are missing: unpacking ${PACKAGE} into ${folder}`);
    await produce(folder, async (draft, scratch) => {
      await (await PrivateApt.ofMachine(scratch)).unpackWithDependencies(PACKAGE, draft);
    }).catch((error) => {
      throw new Error(`${reasonOf(error)}\nInstall libcurl's development package and try again.`);
    });
  }
  const libraries = [...multiarch(join(folder, "usr/lib")), ...multiarch(join(folder, "lib"))];
  return {
    cflags: multiarch(join(folder, "usr/include")).flatMap((path) => ["-isystem", path]),
    ldflags: [
      ...libraries.flatMap((path) => [`-L${path}`, "-Xlinker", `-rpath=${path}`]),
      // The older kind of rpath also serves the libraries that libcurl itself loads.
      "-Wl,--disable-new-dtags",
      "-l:libcurl.so.4",
    ],
  };
}

/** The subfolders named like `x86_64-linux-gnu`. */
function multiarch(parent: string): string[] {
  const names = existsSync(parent) ? readdirSync(parent) : [];
  return names.filter((name) => name.includes("-linux-")).map((name) => join(parent, name));
}
