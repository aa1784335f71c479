import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Library, Toolchain, Unit } from "./compile.ts";
import { compile, digestFiles, filesIn, link } from "./compile.ts";
import { PROJECT, publish } from "./folders.ts";
import { obtain, QUICKJS } from "./sources.ts";

const HOST = join(PROJECT, "agent/host");
const ENGINE_FILES = ["libunicode.c", "dtoa.c"];
/** Files of ours that include one of the engine's, with parts left out. */
const TRIMMED_FILES = { "engine-os.c": "quickjs-libc.c", "engine-regexp.c": "libregexp.c" };
const WARNINGS = ["-Wall", "-Wextra", "-Werror"];

/** Compiles the engine and the C host into the program `output`. */
export async function buildHost(
  toolchain: Toolchain,
  libcurl: Library,
  output: string,
): Promise<void> {
  await publish(output, readFileSync(await linkHost(toolchain, libcurl)), 0o755);
}

/** The same, but gives the program's path in the cache. */
export async function linkHost(toolchain: Toolchain, libcurl: Library): Promise<string> {
  const quickjs = await obtain(QUICKJS);
  const common = [
    "-std=gnu11",
    "-funsigned-char",
    "-D_GNU_SOURCE",
    "-D_FILE_OFFSET_BITS=64",
    "-isystem",
    quickjs,
  ];
  const engineHeaders = filesIn(quickjs, /\.h$/);
  const engine = { flags: [...common, "-DQUICKJS_NG_BUILD"], includes: digestFiles(engineHeaders) };
  const host = {
    flags: [...common, ...WARNINGS, ...libcurl.cflags],
    includes: digestFiles([...engineHeaders, ...filesIn(HOST, /\.h$/)]),
  };
  const units: Unit[] = [
    {
      source: join(HOST, "engine.c"),
      flags: engine.flags,
      includes: digestFiles([...engineHeaders, join(quickjs, "quickjs.c"), join(HOST, "engine.h")]),
      note: "the JavaScript engine: a minute or two, the first time only",
    },
    ...Object.entries(TRIMMED_FILES).map(([ours, theirs]) => ({
      source: join(HOST, ours),
      flags: engine.flags,
      includes: digestFiles([...engineHeaders, join(quickjs, theirs)]),
    })),
    ...ENGINE_FILES.map((name) => ({ source: join(quickjs, name), ...engine })),
    ...filesIn(HOST, /^(?!engine\b).*\.c$/).map((source) => ({ source, ...host })),
  ];
  const objects = await compile(toolchain, units);
  return link(toolchain, objects, [...libcurl.ldflags, "-lm", "-ldl", "-pthread"]);
}
