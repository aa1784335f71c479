/** From a document that has been read to the change that it means on this router. */
import type { Input } from "../input/input.ts";
import type { Ledger } from "../plan/ledger.ts";
import { type Plan, planChange } from "../plan/plan.ts";
import { UciCache } from "../plan/uci-cache.ts";
import { Refusal } from "../problems/problem.ts";
import { settingsAfter } from "../settings/after.ts";
import type { Settings } from "../settings/settings.ts";
import { withSoftware } from "../software/plan.ts";
import { asDevice, type Device } from "../sources/openwisp/client.ts";
import { loadLedger } from "../store/ledger.ts";
import { formatRecord } from "../store/record.ts";
import { type Change, nextHead, readAfter } from "../transaction/change.ts";
import type { World } from "../world/world.ts";
import { describeConflicts } from "./conflicts.ts";
import { withPassword } from "./password.ts";
import { withMode } from "./replace.ts";
import { redact, withSecretsHidden } from "./secrets.ts";
import { withSshKeys } from "./ssh-keys.ts";

export interface Declared {
  readonly change: Change;
  readonly plan: Plan;
  /** Neither the router nor the ledger would change, so there is nothing to write. */
  readonly unchanged: boolean;
  /** The controller that can confirm the change, as the change leaves its settings. */
  readonly device: Device | undefined;
}

/**
 * Throws `Refusal`. Given a `ledger` it writes nothing; without one the caller holds the
 * transaction lock.
 */
export function planDeclared(
  world: World,
  input: Input,
  settings: Settings,
  ledger: Ledger = loadLedger(world),
): Declared {
  const { files } = world;
  const { belay, secrets = [] } = input;
  const parsed = new UciCache();
  try {
    const target = withSshKeys(files, input, ledger);
    const request = withMode(
      files,
      { target: { ...target, software: belay.software }, ledger },
      belay,
    );
    const ofFiles = planChange(files, request, parsed);
    const hash = belay.root?.password_hash;
    const merged = withSoftware(files, request, withPassword(files, ofFiles, hash));
    const plan = {
      steps: merged.steps,
      ledger: withSecretsHidden(merged.ledger, target, secrets),
      notes: [...merged.notes, ...describeConflicts(merged.ledger)].map((note) =>
        redact(note, secrets),
      ),
    };
    const { steps } = plan;
    const after = settingsAfter((path) => files.read(path), readAfter(files, steps));
    const hasController = settings.belay.source === "openwisp" && asDevice(settings.controller);
    const record = formatRecord(nextHead(world, "local", steps), plan.ledger);
    const replan = (): Change => planDeclared(world, input, settings, ledger).change;
    return {
      change: { origin: { source: "local" }, steps, record, parsed, replan },
      plan,
      unchanged: steps.length === 0 && isSame(plan.ledger, ledger),
      device: hasController ? asDevice(after.controller) : undefined,
    };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(error.problem.code, redact(error.message, secrets));
  }
}

/** Field by field, because their order in the record depends on who wrote it. */
function isSame(a: Ledger, b: Ledger): boolean {
  const fields = Object.keys({ ...a, ...b }) as (keyof Ledger)[];
  return fields.every((field) => JSON.stringify(a[field]) === JSON.stringify(b[field]));
}
