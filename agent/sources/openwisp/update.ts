/** One try at a new configuration: download it, check it, apply it, and note how that went. */
import { downloadTooLarge, packedLimit } from "../../archive/read.ts";
import { freeRam } from "../../router/ram.ts";
import type { Session } from "../../session.ts";
import type { Settings } from "../../settings/settings.ts";
import type { Try } from "../../store/attempt.ts";
import { md5Hex } from "../../text/md5.ts";
import type { Outcome } from "../../transaction/transact.ts";
import { unless } from "../../world/wait.ts";
import type { Trouble } from "../poll.ts";
import { BUSY, tryOnce, withTransactionLock } from "../try-once.ts";
import { applyArchive } from "./apply.ts";
import { type Device, download } from "./client.ts";

export interface Update {
  readonly device: Device;
  readonly settings: Settings;
  readonly managementIp: string | undefined;
  /** With `tries` as it stands before this one. */
  readonly attempt: Try;
}

/** Gives the trouble that kept the try from taking place. Otherwise its outcome is on record. */
export function update(session: Session, job: Update): Promise<Trouble | undefined> {
  const apply = async (attempt: Try): Promise<Outcome | Trouble> => {
    const archive = await fetchArchive(session, job);
    if (!(archive instanceof Uint8Array)) return archive;
    if (session.stop.isSet) return BUSY;
    session.world.log("info", `applying configuration ${attempt.checksum}`);
    return await applyArchive(session, { ...job, archive, attempt });
  };
  return withTransactionLock(session, () => tryOnce(session, "controller", job.attempt, apply));
}

async function fetchArchive({ world, stop }: Session, job: Update): Promise<Uint8Array | Trouble> {
  const ram = freeRam(world.files);
  const maxBytes = packedLimit(ram);
  const { managementIp, attempt } = job;
  const answer = await unless(stop, download(world, job.device, { managementIp, maxBytes }));
  if (!answer.ok) {
    if (answer.problem.code === "over-limit") throw downloadTooLarge(ram);
    return answer;
  }
  const actual = md5Hex(answer.value);
  if (actual === attempt.checksum) return answer.value;
  const message = `the download's MD5 (${actual}) differs from the controller's checksum (${attempt.checksum})`;
  return { ok: false, problem: { code: "checksum-mismatch", message } };
}
