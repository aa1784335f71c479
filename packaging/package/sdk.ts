/** What the OpenWrt SDK builds from: a feed folder with the recipe and its source tarball. */
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROJECT, produce } from "../build/folders.ts";
import { obtain, QUICKJS } from "../build/sources.ts";
import { LUCI_CONTROL, luciFiles } from "../luci/build.ts";
import { type Entry, gzip, tarOfTree } from "./tar.ts";
import { fileEntry, readTree } from "./tree.ts";

/** The folders of hooks, by the names that the recipe knows them by. */
const CONTROLS = { control: join(PROJECT, "packaging/control"), "luci-control": LUCI_CONTROL };

/**
 * Replaces `sdk-feed` in the folder `output`, and gives its path. `files` is all that belay's package
 * installs apart from the program: packaging/files, the bundle and the licences.
 */
export async function writeSdkFeed(output: string, files: readonly Entry[]): Promise<string> {
  const { version } = JSON.parse(readFileSync(join(PROJECT, "package.json"), "utf8"));
  const tarball = await sourceTarball(`belay-${version}/`, files);
  const recipe = fillRecipe(
    readFileSync(join(PROJECT, "Makefile.openwrt"), "utf8"),
    version,
    tarball,
  );
  const feed = join(output, "sdk-feed");
  rmSync(feed, { recursive: true, force: true });
  await produce(feed, (draft) => {
    const folder = join(draft, "belay");
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "Makefile"), recipe);
    writeFileSync(join(folder, `belay-${version}.tar.gz`), tarball);
    for (const [name, source] of Object.entries(CONTROLS)) {
      mkdirSync(join(folder, name));
      for (const { path } of readTree(source)) {
        writeFileSync(join(folder, name, path), readFileSync(join(source, path)));
      }
    }
  });
  return feed;
}

/** The recipe with the tarball's hash in it. */
export function fillRecipe(recipe: string, version: string, tarball: Uint8Array): string {
  if (!recipe.includes(`\nPKG_VERSION:=${version}\n`)) {
    throw new Error(`PKG_VERSION in Makefile.openwrt must be ${version}, as in package.json`);
  }
  const blank = /^PKG_HASH:=$/m;
  if (!blank.test(recipe)) throw new Error("PKG_HASH in Makefile.openwrt must be left empty");
  return recipe.replace(blank, `$&${createHash("sha256").update(tarball).digest("hex")}`);
}

async function sourceTarball(top: string, files: readonly Entry[]): Promise<Buffer> {
  const inFolder = (folder: string, prefix: string, names: RegExp): Entry[] =>
    readTree(folder, prefix).filter(({ path }) => names.test(path.slice(prefix.length)));
  const entries = [
    fileEntry("LICENSE", readFileSync(join(PROJECT, "LICENSE"))),
    ...inFolder(join(PROJECT, "agent/host"), "host/", /^[^/]+\.[ch]$/),
    ...inFolder(await obtain(QUICKJS), "quickjs/", /^(?:[^/]+\.[ch]|LICENSE|copyright)$/),
    ...files.map((entry) => ({ ...entry, path: `files/${entry.path}` })),
    ...(await luciFiles()).map((entry) => ({ ...entry, path: `luci-files/${entry.path}` })),
  ];
  return gzip(tarOfTree(entries, top));
}
