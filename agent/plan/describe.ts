import { shownPath } from "../text/shown-path.ts";
import type { Step } from "./step.ts";

/** One short line for the log. It shows no content, and so no secret. */
export function describeStep(step: Step): string {
  if (step.kind !== "file") return `${step.kind} ${step.name}`;
  const { before, after } = step;
  const path = shownPath(step.path);
  if (after === undefined) return `remove ${path}`;
  const mode = `mode ${after.mode.toString(8).padStart(4, "0")}`;
  if (before === undefined) return `create ${path} (${mode})`;
  return before.mode === after.mode ? `change ${path}` : `change ${path} (${mode})`;
}
