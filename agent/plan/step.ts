import type { Attributes } from "../world/files.ts";

export interface FileState extends Attributes {
  readonly content: string;
}

/**
 * Takes one file from the state the planner saw to the state it wants. `path` has no links left
 * in it. A missing `before` creates the file and a missing `after` removes it.
 */
export interface FileStep {
  readonly kind: "file";
  readonly path: string;
  readonly before: FileState | undefined;
  readonly after: FileState | undefined;
}

/**
 * `reload` announces that the UCI package `name` changed in meaning. `restart` restarts the
 * service `name`, because a file that it reads changed and procd cannot know.
 */
export interface ServiceStep {
  readonly kind: "reload" | "restart";
  readonly name: string;
}

/** `name` is an opkg or apk package. */
export interface SoftwareStep {
  readonly kind: "install" | "uninstall";
  readonly name: string;
}

export type Step = FileStep | ServiceStep | SoftwareStep;

export function isSoftware(step: Step): step is SoftwareStep {
  return step.kind === "install" || step.kind === "uninstall";
}

export function sameState(a: FileState | undefined, b: FileState | undefined): boolean {
  return (["content", "mode", "uid", "gid"] as const).every((field) => a?.[field] === b?.[field]);
}
