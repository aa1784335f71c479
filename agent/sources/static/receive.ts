/** The child's side: from a served document to a decided transaction, or a staged one. */
import { encodeText } from "../../../ubus-bindings/text.ts";
import { momentOf, timeUntil } from "../../declared/moment.ts";
import { cancelStaged, stageChange } from "../../local/stage.ts";
import { nudgeDaemon } from "../../methods/nudge.ts";
import { explainError, tolerate } from "../../problems/explain.ts";
import { Refusal } from "../../problems/problem.ts";
import type { Session } from "../../session.ts";
import { readSettingsOrThrow } from "../../settings/read.ts";
import { readHead, STATIC_DEVICE } from "../../store/record.ts";
import { isLocked, readNote, writeNote } from "../../store/run-folder.ts";
import { checkStorage } from "../../transaction/check.ts";
import { secureDecision } from "../../transaction/decided.ts";
import { transact } from "../../transaction/transact.ts";
import { sleep } from "../../world/wait.ts";
import type { Trouble } from "../poll.ts";
import { tryOnce, withTransactionLock } from "../try-once.ts";
import { admit } from "./admit.ts";
import { planSigned } from "./change.ts";
import type { Delivery, Receipt } from "./delivery.ts";
import { placeOf } from "./place.ts";
import { staticProbe } from "./probe.ts";
import { type Stamp, saveHighest } from "./serial.ts";
import { type SignedOrder, stagedChecksum } from "./staged.ts";

const WATCH_PERIOD = 250;

export async function receive(session: Session): Promise<void> {
  const { world, attempts } = session;
  const { files } = world;
  const delivery = readNote<Delivery>(files, "delivery");
  if (!delivery) throw new Refusal("nothing-pending", "no poll has handed over a document");
  void stopWithParent(session);
  const result = await withTransactionLock(session, async (): Promise<Receipt> => {
    let stamp: Stamp;
    try {
      stamp = admit(files, delivery.place, delivery);
    } catch (error) {
      const problem = explainError(error);
      return error instanceof Refusal
        ? { rejection: problem }
        : { trouble: { ok: false, problem } };
    }
    const trouble = await tryAdmitted(session, delivery, stamp, true);
    secureDecision(files);
    return { trouble, attempt: attempts.read(readHead(files)) };
  });
  writeNote(files, "receipt", "ok" in result ? { trouble: result } : result);
}

/** A change must not outlive a killed daemon, out of the reach of whoever stops the next one. */
async function stopWithParent({ world, stop }: Session): Promise<void> {
  while (!stop.isSet) {
    await sleep(world.clock, WATCH_PERIOD);
    tolerate(world.log, "look for the daemon", () => isLocked(world.files, "daemon") || stop.set());
  }
}

/** At the moment, with the transaction lock held. Keys and settings may have changed meanwhile. */
export async function receiveStaged(
  session: Session,
  { checksum, tries, signed }: SignedOrder,
): Promise<void> {
  const { world } = session;
  const read = (path: string): string | undefined => world.files.read(path);
  const { settings } = readSettingsOrThrow(read);
  if (settings.belay.source !== "static")
    throw new Refusal("bad-settings", "the source is no longer static");
  const place = placeOf(world, settings, read);
  const delivery = { ...signed, place, attempt: { uuid: STATIC_DEVICE, checksum, tries } };
  const trouble = await tryAdmitted(session, delivery, admit(world.files, place, signed), false);
  if (trouble) throw new Refusal(trouble.problem.code, trouble.problem.message);
}

function tryAdmitted(
  session: Session,
  delivery: Delivery,
  stamp: Stamp,
  mayWait: boolean,
): Promise<Trouble | undefined> {
  const { world } = session;
  const { files, clock } = world;
  const { document, signature, place } = delivery;
  return tryOnce(session, "static", delivery.attempt, async (attempt) => {
    const { change, belay, notes, probe } = planSigned(world, place, encodeText(document), attempt);
    const moment = mayWait ? momentOf(belay, clock.wall()) : undefined;
    checkStorage(files, change);
    // Before any live file changes, and outside the journal, so that no rollback lowers it. A
    // document that was refused above has not used its serial up.
    saveHighest(files, stamp);
    if (moment !== undefined && timeUntil(moment, clock.wall()) > 0) {
      const { checksum, tries } = delivery.attempt;
      stageChange(world, moment, { checksum, tries, signed: { document, signature } });
      return { kind: "unchanged" };
    }
    if (stagedChecksum(files)) cancelStaged(world);
    world.log("info", `applying the signed document with serial ${stamp.serial}`);
    for (const note of notes) world.log("info", note);
    return await transact(session, change, {
      settings: place.settings,
      probe,
      probeAsBefore: staticProbe(world, place),
      // The daemon then watches the journal, and restores it should this process be killed.
      counting: (): void => void (mayWait || nudgeDaemon(world, "SIGHUP")),
    });
  });
}
