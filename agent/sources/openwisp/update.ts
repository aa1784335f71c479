/** One try at a new configuration: download it, check it, apply it, and note how that went. */
import { downloadTooLarge, packedLimit } from "../../archive/read.ts";
import { keepFailure } from "../../history/keep.ts";
import type { ProblemCode } from "../../problems/catalog.ts";
import { explainError, logLine } from "../../problems/explain.ts";
import type { Problem } from "../../problems/problem.ts";
import { freeRam } from "../../router/ram.ts";
import type { Session } from "../../session.ts";
import type { Settings } from "../../settings/settings.ts";
import type { Try } from "../../store/attempt.ts";
import { tryRunLock } from "../../store/run-folder.ts";
import { md5Hex } from "../../text/md5.ts";
import { noteFailure } from "../../transaction/failure.ts";
import { recoverLocked } from "../../transaction/recover.ts";
import { unless } from "../../world/wait.ts";
import { applyArchive } from "./apply.ts";
import { type Device, download } from "./client.ts";
import type { Trouble } from "./replies.ts";

export interface Update {
  readonly device: Device;
  readonly settings: Settings;
  readonly managementIp: string | undefined;
  /** With `tries` as it stands before this one. */
  readonly attempt: Try;
}

/** Faults of the content itself. Any other may pass, and is tried again. */
const FAULTY = new Set<ProblemCode>([
  "bad-archive",
  "bad-uci",
  "unsafe-path",
  "over-limit",
  "bad-settings",
]);

/** These say nothing about this configuration, and a failed restore has noted its own cause. */
const NO_VERDICT = new Set<ProblemCode>(["busy", "interrupted", "restore-failed"]);

const BUSY: Problem = { code: "busy", message: "another change is still unconfirmed" };

/** Gives the trouble that kept the try from taking place. Otherwise its outcome is on record. */
export async function update(session: Session, job: Update): Promise<Trouble | undefined> {
  const { world } = session;
  const lock = tryRunLock(world.files, "transaction");
  if (!lock) return { ok: false, problem: BUSY };
  try {
    await recoverLocked(session, { earlyBoot: false });
    const archive = await fetchArchive(session, job);
    if (!(archive instanceof Uint8Array)) return archive;
    if (session.stop.isSet) return { ok: false, problem: BUSY };

    const attempt = { ...job.attempt, tries: job.attempt.tries + 1 };
    world.log("info", `applying configuration ${attempt.checksum}`);
    const outcome = await applyArchive(session, { ...job, archive, attempt });
    if (outcome.kind === "confirmed") world.log("info", "the change is confirmed");
    else if (outcome.kind === "restored" && outcome.blamed)
      noteFailure(session, attempt, "blamed", outcome.cause);
    return undefined;
  } catch (error) {
    const problem = explainError(error);
    if (NO_VERDICT.has(problem.code)) return { ok: false, problem };
    noteRefusal(session, job.attempt, problem);
    return undefined;
  } finally {
    lock.release();
  }
}

function noteRefusal(session: Session, attempt: Try, problem: Problem): void {
  const { world } = session;
  world.log("error", `the configuration was not applied: ${logLine(problem)}`);
  const verdict = FAULTY.has(problem.code) ? "faulty" : "not-ready";
  if (!noteFailure(session, attempt, verdict, problem)) return;
  const what = { source: "controller", checksum: attempt.checksum } as const;
  keepFailure(world, { ...what, outcome: "refused", packages: [], files: 0, problem });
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
