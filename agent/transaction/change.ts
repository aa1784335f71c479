import type { FileStep, ServiceStep, Step } from "../plan/step.ts";
import type { Read } from "../router/firmware.ts";
import type { Files } from "../world/files.ts";
import type { Origin } from "./journal.ts";

/** All that one transaction does. */
export interface Change {
  readonly origin: Origin;
  readonly steps: readonly Step[];
  /** The text of the record, should the change be confirmed. */
  readonly record: string;
}

export function fileSteps(steps: readonly Step[]): FileStep[] {
  return steps.filter((step) => step.kind === "file");
}

export function serviceSteps(steps: readonly Step[]): ServiceStep[] {
  return steps.filter((step) => step.kind !== "file");
}

/** Reads the router as it will be after the steps. */
export function readAfter(files: Pick<Files, "read" | "resolve">, steps: readonly Step[]): Read {
  const changed = new Map(fileSteps(steps).map((step) => [step.path, step]));
  return (path) => {
    const step = changed.get(files.resolve(path));
    return step ? step.after?.content : files.read(path);
  };
}
