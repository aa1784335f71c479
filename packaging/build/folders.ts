import { mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const PROJECT = resolve(dirname(fileURLToPath(import.meta.url)), "../..");

/** Fetched sources and compiled objects. Safe to delete. */
export const CACHE = resolve(process.env.BELAY_CACHE || join(PROJECT, ".cache"));

/**
 * Has `make` create a file or folder at a private path, then moves it to `path` in one step. So
 * neither an interrupted build nor a second one running beside it ever shows half a result.
 * `scratch` is an empty folder that is removed afterwards.
 */
export async function produce(
  path: string,
  make: (draft: string, scratch: string) => unknown,
): Promise<void> {
  mkdirSync(dirname(path), { recursive: true });
  const workspace = mkdtempSync(join(dirname(path), ".draft-"));
  try {
    const draft = join(workspace, "draft");
    const scratch = join(workspace, "scratch");
    mkdirSync(scratch);
    await make(draft, scratch);
    moveUnlessBeaten(draft, path);
  } finally {
    rmSync(workspace, { recursive: true, force: true });
  }
}

function moveUnlessBeaten(from: string, to: string): void {
  try {
    renameSync(from, to);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ENOTEMPTY") throw error;
  }
}

/** Replaces the file in one step, and leaves it alone when it already has this content. */
export async function publish(path: string, content: Buffer, mode: number): Promise<void> {
  if (!holds(path, content))
    await produce(path, (draft) => writeFileSync(draft, content, { mode }));
}

function holds(path: string, content: Buffer): boolean {
  try {
    return readFileSync(path).equals(content);
  } catch {
    return false;
  }
}
