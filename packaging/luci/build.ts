/** Builds the page into the package luci-app-belay. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { PROJECT } from "../build/folders.ts";
import { generateValidators } from "../build/validators.ts";
import { buildIpk } from "../package/ipk.ts";
import { formatNotices, noticeIn } from "../package/licences.ts";
import { readMetadata } from "../package/metadata.ts";
import type { Entry } from "../package/tar.ts";
import { fileEntry, readTree } from "../package/tree.ts";

const LUCI = join(PROJECT, "packaging/luci");
export const LUCI_CONTROL = join(LUCI, "control");

/**
 * A LuCI class is not a module. The loader reads the strings at its top, makes the text a function's
 * body with the classes that they name as arguments, and takes what that returns.
 */
const HEAD = '"use strict";\n"require view";\n"require rpc";\n"require poll";';
const FOOT = "return page.createView();";

async function buildView(): Promise<string> {
  generateValidators();
  const { outputFiles } = await build({
    absWorkingDir: PROJECT,
    entryPoints: [join(LUCI, "view/main.tsx")],
    bundle: true,
    minify: true,
    format: "iife",
    globalName: "page",
    target: "es2020",
    loader: { ".css": "text" },
    banner: { js: HEAD },
    footer: { js: FOOT },
    write: false,
    logLevel: "warning",
  });
  return outputFiles.map(({ text }) => text).join("");
}

export async function luciFiles(): Promise<Entry[]> {
  const preact = join(PROJECT, "node_modules/preact");
  const { version } = JSON.parse(readFileSync(join(preact, "package.json"), "utf8"));
  const notices = [noticeIn(PROJECT, "belay"), noticeIn(preact, `preact ${version}`)];
  return [
    ...readTree(join(LUCI, "files")),
    fileEntry("www/luci-static/resources/view/belay/main.js", await buildView()),
    fileEntry("usr/share/luci-app-belay/LICENSES", formatNotices(notices)),
  ];
}

export async function buildLuciPackage(): Promise<{ fileName: string; ipk: Buffer }> {
  const metadata = readMetadata("luci-app-belay");
  const contents = {
    metadata,
    architecture: "all",
    files: await luciFiles(),
    control: readTree(LUCI_CONTROL),
  };
  return {
    fileName: `${metadata.name}_${metadata.version}_all.ipk`,
    ipk: await buildIpk(contents),
  };
}
