/** From a downloaded archive to a decided transaction. */
import { readArchive } from "../../archive/read.ts";
import { planChange } from "../../plan/plan.ts";
import type { Step } from "../../plan/step.ts";
import { UciCache } from "../../plan/uci-cache.ts";
import { Refusal } from "../../problems/problem.ts";
import { firmwareId } from "../../router/firmware.ts";
import { freeRam } from "../../router/ram.ts";
import type { Session } from "../../session.ts";
import { readSettingsOrThrow } from "../../settings/read.ts";
import type { Settings } from "../../settings/settings.ts";
import type { Try } from "../../store/attempt.ts";
import { loadLedger } from "../../store/ledger.ts";
import { formatRecord } from "../../store/record.ts";
import { nextHead, readAfter } from "../../transaction/change.ts";
import { type Outcome, transact } from "../../transaction/transact.ts";
import { asDevice, type Device } from "./client.ts";
import { probeOf } from "./probe.ts";

export interface Job {
  readonly archive: Uint8Array;
  readonly attempt: Try;
  readonly device: Device;
  readonly settings: Settings;
}

/** The settings that the change brings. Refuses it if it would spoil them. */
function deviceAfter(
  { world, overrides }: Session,
  steps: readonly Step[],
  current: Device,
): Device {
  const { files } = world;
  const before = readSettingsOrThrow((path) => files.read(path), overrides);
  const after = readSettingsOrThrow(readAfter(files, steps), overrides);
  const known = new Set(before.problems.map((problem) => problem.message));
  const brought = after.problems.find((problem) => !known.has(problem.message));
  // A bad option is ignored where it is already on the router, but here it stops the change.
  if (brought) throw new Refusal("bad-settings", brought.message.replace(", so it is ignored", ""));
  const device = asDevice(after.settings.controller);
  if (device) return device;
  // The daemon is running on settings that it read before their file was damaged.
  if (!asDevice(before.settings.controller)) return current;
  throw new Refusal("bad-settings", "the change would leave belay without its url, uuid or key");
}

/** The caller holds the transaction lock. Throws when the change is refused or cannot be written. */
export function applyArchive(session: Session, job: Job): Promise<Outcome> {
  const { world } = session;
  const { files } = world;
  const { device, attempt } = job;
  const parsed = new UciCache();
  const { steps, ledger, notes } = planChange(
    files,
    {
      target: readArchive(job.archive, freeRam(files)),
      owner: "controller",
      ledger: loadLedger(world),
      merge: device.merge_config,
      unmanaged: device.unmanaged,
    },
    parsed,
  );
  const next = deviceAfter(session, steps, device);
  for (const note of notes) world.log("info", note);

  const head = nextHead(world, "controller", steps);
  const firmware = firmwareId(readAfter(files, steps));
  const applied = {
    generation: head.generation,
    uuid: next.uuid,
    checksum: attempt.checksum,
    firmware,
  };
  const record = formatRecord({ ...head, applied }, ledger);
  return transact(
    session,
    { origin: { source: "controller", ...attempt }, steps, record, parsed },
    { settings: job.settings, probe: probeOf(world, next), probeAsBefore: probeOf(world, device) },
  );
}
