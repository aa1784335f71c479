import { existsSync, renameSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Toolchain } from "../build/compile.ts";
import { CACHE, produce } from "../build/folders.ts";
import { progress, reasonOf, run } from "../build/run.ts";
import type { Architecture } from "./architectures.ts";

const VERSION = "0.15.2";

/** The folder of zig, which holds a C compiler, a linker and musl's source for every CPU. */
export async function obtainZig(): Promise<string> {
  const named = process.env.BELAY_ZIG;
  if (named) {
    const version = (await run([join(named, "zig"), "version"])).trim();
    if (version !== VERSION) throw new Error(`${named} holds zig ${version}, not ${VERSION}`);
    return resolve(named);
  }
  const folder = join(CACHE, "tools", `zig-${VERSION}`);
  if (existsSync(folder)) return folder;
  progress(`fetching zig ${VERSION} with pip`);
  await produce(folder, async (draft, scratch) => {
    const options = ["--no-deps", "--no-compile", "--only-binary=:all:", `--target=${scratch}`];
    await run(["python3", "-m", "pip", "install", ...options, `ziglang==${VERSION}`]);
    renameSync(join(scratch, "ziglang"), draft);
  }).catch((error) => {
    const cure = `Install pip (python3-pip), or set BELAY_ZIG to a folder that holds zig ${VERSION}.`;
    throw new Error(`${reasonOf(error)}\n${cure}`);
  });
  return folder;
}

/** Compiles against musl. No path, date or name of this machine reaches the program. */
export function crossToolchain(zig: string, architecture: Architecture): Toolchain {
  const { target, cpu, optimize, cflags } = architecture;
  const caches = ["GLOBAL", "LOCAL"].map((kind) => `ZIG_${kind}_CACHE_DIR=${join(CACHE, "zig")}`);
  return {
    cc: ["env", ...caches, join(zig, "zig"), "cc", `--target=${target}`, `-mcpu=${cpu}`],
    identity: `zig ${VERSION}`,
    cflags: [
      optimize,
      "-g0",
      "-DNDEBUG",
      "-fno-pic",
      "-fomit-frame-pointer",
      "-fno-unwind-tables",
      "-fno-asynchronous-unwind-tables",
      "-ffunction-sections",
      "-fdata-sections",
      "-fstack-protector",
      ...cflags,
    ],
    // zig builds musl with the optimization that it is given here.
    ldflags: [optimize, "-s", "-Wl,--gc-sections"],
  };
}
