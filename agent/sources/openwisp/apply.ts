/** From a downloaded archive to a decided transaction. */
import { readArchive } from "../../archive/read.ts";
import { planChange } from "../../plan/plan.ts";
import { UciCache } from "../../plan/uci-cache.ts";
import { firmwareId } from "../../router/firmware.ts";
import { freeRam } from "../../router/ram.ts";
import type { Session } from "../../session.ts";
import { settingsAfter } from "../../settings/after.ts";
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
  const after = settingsAfter(
    (path) => files.read(path),
    readAfter(files, steps),
    session.overrides,
  );
  // Without one, the daemon is running on settings that it read before their file was damaged.
  const next = asDevice(after.controller) ?? device;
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
