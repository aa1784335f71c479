import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, join } from "node:path";
import { CACHE, produce } from "./folders.ts";
import { progress, run } from "./run.ts";

export interface Library {
  readonly cflags: readonly string[];
  readonly ldflags: readonly string[];
}

/** How to make a program for one target. */
export interface Toolchain extends Library {
  /** The compiler, with any words that select the target. */
  readonly cc: readonly string[];
  /** Changes whenever the compiler does. */
  readonly identity: string;
}

export interface Unit {
  readonly source: string;
  readonly flags: readonly string[];
  /** A digest of every other file that the source includes. */
  readonly includes: string;
  /** Shown beside the file's name while it compiles. */
  readonly note?: string;
}

export function digest(parts: readonly (string | Buffer)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 20);
}

export function filesIn(folder: string, pattern: RegExp): string[] {
  const names = readdirSync(folder).filter((name) => pattern.test(name));
  return names.sort().map((name) => join(folder, name));
}

export function digestFiles(paths: readonly string[]): string {
  return digest(paths.map((path) => readFileSync(path)));
}

/** Gives the objects' paths. Each is named after all that went into it, so none is ever stale. */
export async function compile(toolchain: Toolchain, units: readonly Unit[]): Promise<string[]> {
  const jobs = units.map((unit) => {
    const command = [...toolchain.cc, ...toolchain.cflags, ...unit.flags, "-c", unit.source];
    const key = digest([toolchain.identity, ...command, unit.includes, readFileSync(unit.source)]);
    const object = join(CACHE, "objects", `${basename(unit.source, ".c")}-${key}.o`);
    return { unit, command, object };
  });
  const missing = jobs.filter((job) => !existsSync(job.object)).values();
  const work = async (): Promise<void> => {
    for (const { unit, command, object } of missing) {
      progress(`compiling ${basename(unit.source)}${unit.note ? ` (${unit.note})` : ""}`);
      await produce(object, (draft) => run([...command, "-o", draft]));
    }
  };
  // Every compiler is waited for, so a mistake in one file does not waste the work on another.
  const workers = await Promise.allSettled(Array.from({ length: availableParallelism() }, work));
  for (const worker of workers) if (worker.status === "rejected") throw worker.reason;
  return jobs.map((job) => job.object);
}

/** Gives the program's path in the cache. */
export async function link(
  toolchain: Toolchain,
  objects: readonly string[],
  libraries: readonly string[],
): Promise<string> {
  const command = [...toolchain.cc, ...objects, ...toolchain.ldflags, ...libraries];
  const program = join(CACHE, "objects", `program-${digest([toolchain.identity, ...command])}`);
  if (existsSync(program)) return program;
  // In an empty folder, since zig builds its libc anew for each folder above it that it is run in.
  await produce(program, (draft, cwd) => run([...command, "-o", draft], { cwd }));
  return program;
}
