/** Where a person's work goes when a change or a rollback would otherwise destroy it. */
import type { FileStep } from "../plan/step.ts";
import { nameOf, RUN_FOLDER } from "../store/paths.ts";
import { makeFolders, PRIVATE_FILE } from "../store/replace.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";

const ASIDE_FOLDER = `${RUN_FOLDER}/set-aside`;

/** Adds to what is already there under this name, and gives the path. */
export function appendAside(files: Files, name: string, text: string): string {
  const path = `${ASIDE_FOLDER}/${name}`;
  makeFolders(files, ASIDE_FOLDER, 0o700);
  files.write(path, (files.read(path) ?? "") + text, PRIVATE_FILE);
  return path;
}

/** Copies each file that is in neither of its known states, and so holds somebody's edit. */
export function setEditsAside(
  { files, log }: World,
  steps: readonly Omit<FileStep, "kind">[],
): void {
  for (const { path, before, after } of steps) {
    const live = files.stat(path)?.kind === "file" ? files.read(path) : undefined;
    if (live === undefined || live === after?.content || live === before?.content) continue;
    const name = `${nameOf(path).slice(0, 200)}.edited`;
    files.remove(`${ASIDE_FOLDER}/${name}`);
    const copy = appendAside(files, name, live);
    log("warning", `${path} holds edits that are being undone; they are set aside in ${copy}`);
  }
}
