import { Refusal } from "../problems/problem.ts";
import type { Files } from "../world/files.ts";
import { STATE_FOLDER } from "./paths.ts";
import { makeDurableFolder } from "./replace.ts";

/** Of every file in the state folder. Raising it takes a migration. */
export const FORMAT = 1;

export function ensureStateFolder(files: Files): void {
  makeDurableFolder(files, STATE_FOLDER, 0o700);
}

/** Undefined unless the text is a JSON object. */
export function parseObject(text: string | undefined): Record<string, unknown> | undefined {
  try {
    const value: unknown = JSON.parse(text ?? "");
    return typeof value === "object" && value !== null ? { ...value } : undefined;
  } catch {
    return undefined;
  }
}

/** Leaves alone what a later belay wrote, because it would be misread. */
export function refuseLaterFormat(path: string, format: unknown): void {
  if (typeof format === "number" && format > FORMAT) {
    throw new Refusal("bad-state", `${path} has format ${format}, which only a newer belay reads`);
  }
}
