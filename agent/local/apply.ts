/** A document as a local change. It reaches the worker as text, in a note or on flash. */
import { planDeclared } from "../declared/plan.ts";
import type { Input } from "../input/input.ts";
import type { Settings } from "../settings/settings.ts";
import { probeOf } from "../sources/openwisp/probe.ts";
import type { World } from "../world/world.ts";
import type { Task } from "./job.ts";
import type { LocalChange } from "./local-change.ts";

type ApplyTask = Extract<Task, { kind: "apply" }>;

export function applyTask(input: Input, unproven: boolean): ApplyTask {
  const text = JSON.stringify(input, (_, value) =>
    value instanceof Map ? { $map: [...value] } : value,
  );
  return { kind: "apply", input: text, unproven };
}

/** Undefined when the router already matches the document. */
export function applyDeclared(
  world: World,
  task: ApplyTask,
  settings: Settings,
): LocalChange | undefined {
  const input = JSON.parse(task.input, (_, value) =>
    Array.isArray(value?.$map) ? new Map(value.$map) : value,
  );
  const { change, plan, unchanged, device } = planDeclared(world, input, settings);
  if (unchanged) return undefined;
  for (const note of plan.notes) world.log("info", note);
  // With no steps only the ledger changes, and that cannot cut anyone off.
  if (task.unproven || change.steps.length === 0) return { change, unproven: true };
  return { change, probe: device && probeOf(world, device) };
}
