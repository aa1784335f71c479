import type { FileStep, ServiceStep, Step } from "../plan/step.ts";
import type { UciCache } from "../plan/uci-cache.ts";
import type { Problem } from "../problems/problem.ts";
import type { Read } from "../router/firmware.ts";
import { packageAt } from "../router/packages.ts";
import { type RecordHead, readHead, type Source } from "../store/record.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import type { Origin } from "./journal.ts";

/** All that one transaction does. */
export interface Change {
  readonly origin: Origin;
  readonly steps: readonly Step[];
  /** The text of the record, should the change be confirmed. */
  readonly record: string;
  /** What the planner has parsed. It is emptied once the files are written. */
  readonly parsed?: UciCache;
  /** For a change that another program makes: the folder whose every file the steps save. */
  readonly whole?: string;
  /** The steps commit the staged `uci` changes of their packages. */
  readonly commitsStaged?: boolean;
  /** Needed with software steps: plans the same change afresh, once they have been taken. */
  readonly replan?: () => Change;
  /** Undoes what is not a file, once the files are back. Gives what it could not undo. */
  readonly afterRestore?: () => Promise<Problem | undefined>;
}

export function fileSteps(steps: readonly Step[]): FileStep[] {
  return steps.filter((step) => step.kind === "file");
}

export function serviceSteps(steps: readonly Step[]): ServiceStep[] {
  return steps.filter(
    (step): step is ServiceStep => step.kind === "reload" || step.kind === "restart",
  );
}

/** Reads the router as it will be after the steps. */
export function readAfter(files: Pick<Files, "read" | "resolve">, steps: readonly Step[]): Read {
  const changed = new Map(fileSteps(steps).map((step) => [step.path, step]));
  return (path) => {
    const step = changed.get(files.resolve(path));
    return step ? step.after?.content : files.read(path);
  };
}

/** What history says of a change to these paths. */
export function summarize(paths: readonly string[]): { packages: string[]; files: number } {
  const packages = paths.flatMap((path) => packageAt(path) ?? []);
  return { packages, files: paths.length - packages.length };
}

/** The head of the record, should these steps be confirmed. */
export function nextHead(
  { files, clock }: World,
  source: Source,
  steps: readonly Step[],
): RecordHead {
  const { generation, applied } = readHead(files);
  const changed = summarize(fileSteps(steps).map((step) => step.path));
  const created = fileSteps(steps).flatMap(
    ({ path, before }) => (!before && packageAt(path)) || [],
  );
  return { generation: generation + 1, source, time: clock.wall(), ...changed, created, applied };
}
