import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type Plugin } from "esbuild";
import { PROJECT } from "./folders.ts";
import { pack } from "./pack.ts";
import { ENTRY, squeeze } from "./squeeze.ts";

/** What the whole agent may cost in a router's compressed flash. */
const GZIPPED_BUDGET = 170_000;

/** What agent/host/main.c and engine*.c leave out. Node has it all, so most tests would not notice. */
const LEFT_OUT =
  /\.(?:normalize|localeCompare|fromAsync)\b|\b(?:Atomics\.|performance\.now|Iterator\.zip|new (?:Proxy|WeakRef|FinalizationRegistry)\b)|\\[pP]\{(?!(?:[CLMNPSZ][a-z]?|Surrogate)\})[^}]*\}/;

export function checkLanguage(code: string): void {
  const found = LEFT_OUT.exec(code)?.[0];
  if (found) throw new Error(`the bundle uses ${found}, which belay's engine leaves out`);
}

/**
 * esbuild keeps a module in one part, and fflate is one module. So the one importer of its
 * deflater gets a copy of its own, or every daemon would hold the deflater beside the inflater.
 */
const separateDeflater: Plugin = {
  name: "separate-deflater",
  setup({ onResolve, resolve }): void {
    onResolve({ filter: /^fflate$/ }, async ({ path, importer, kind, resolveDir }) =>
      importer === join(PROJECT, "agent/health/sending/pack.ts")
        ? { ...(await resolve(path, { kind, resolveDir })), suffix: "?deflater" }
        : undefined,
    );
  },
};

/** The contents of belay.js for a program. Each dynamic `import()` starts a part of its own. */
export async function bundle(entryPoint: string): Promise<Buffer> {
  return (await traceBundle(entryPoint)).contents;
}

export interface Bundle {
  readonly contents: Buffer;
  /** The folders of the npm packages that have code in it, sorted. */
  readonly packages: readonly string[];
}

export async function traceBundle(entryPoint: string): Promise<Bundle> {
  const { version } = JSON.parse(readFileSync(join(PROJECT, "package.json"), "utf8"));
  const { outputFiles, metafile } = await build({
    absWorkingDir: PROJECT,
    entryPoints: [{ in: entryPoint, out: basename(ENTRY, ".js") }],
    bundle: true,
    splitting: true,
    chunkNames: "[hash]",
    format: "esm",
    platform: "neutral",
    mainFields: ["module", "main"],
    target: "es2023",
    minify: true,
    legalComments: "none",
    external: ["belay:host", "qjs:os"],
    inject: [join(PROJECT, "agent/host/text-codec.ts")],
    define: { BELAY_VERSION: JSON.stringify(version) },
    plugins: [separateDeflater],
    outdir: "unwritten",
    write: false,
    metafile: true,
    logLevel: "warning",
  });
  for (const file of outputFiles) checkLanguage(file.text);
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.keys(output.inputs));
  const folders = inputs.flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  const parts = outputFiles.map(({ path, text }) => ({ name: basename(path), text }));
  return {
    contents: pack(await squeeze(parts)),
    packages: [...new Set(folders)].sort().map((folder) => join(PROJECT, folder)),
  };
}

/** Gives the gzipped size, or throws when it is over budget. */
export function checkBudget(contents: Buffer): number {
  const size = gzipSync(contents, { level: 9 }).length;
  if (size > GZIPPED_BUDGET) {
    throw new Error(`belay.js is ${size} bytes gzipped, over its budget of ${GZIPPED_BUDGET}`);
  }
  return size;
}
