/** `confirm` and `rollback`: deciding the pending change, whichever process owns it. */
import { Refusal } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { readHead, type Source } from "../store/record.ts";
import { readNote, writeNote } from "../store/run-folder.ts";
import { type CountdownNote, type Decision, readPending } from "../transaction/countdown.ts";
import { secureDecision } from "../transaction/decided.ts";
import { sleep } from "../world/wait.ts";

export type Decided =
  | { readonly outcome: "confirmed"; readonly source: Source; readonly generation: number }
  | { readonly outcome: "rolled-back"; readonly source: Source | null };

const LOOK_PERIOD = 50;
const RELOAD_PATIENCE = 5000;

export async function decidePending(session: Session, decision: Decision): Promise<Decided> {
  const { files } = session.world;
  if (!readPending(session.world))
    throw new Refusal("nothing-pending", "no change is waiting to be confirmed");
  const note = readNote<CountdownNote>(files, "countdown");
  if (note) await tellOwner(session, note, decision);
  if (readPending(session.world) === "orphaned") {
    // Its files may be half written, so there is nothing whole to confirm.
    const { recover } = await import("../transaction/recover.ts");
    await recover(session, { earlyBoot: false });
  }
  if (readPending(session.world) && readNote<CountdownNote>(files, "countdown")?.id === note?.id) {
    throw new Refusal("busy", "the decision was delivered, but has not been carried out yet");
  }

  const { generation } = readHead(files);
  const wasKept = note !== undefined && generation >= note.generation;
  if (wasKept && decision === "confirm") {
    secureDecision(files);
    return { outcome: "confirmed", source: note.source, generation: note.generation };
  }
  if (!wasKept && decision === "rollback")
    return { outcome: "rolled-back", source: note?.source ?? null };
  throw new Refusal(
    "nothing-pending",
    `too late: the change has been ${wasKept ? "confirmed" : "rolled back"}`,
  );
}

/** Returns when this change is no longer pending, or has lost its owner. */
async function tellOwner(
  { world, stop }: Session,
  note: CountdownNote,
  decision: Decision,
): Promise<void> {
  const { files, clock, processes } = world;
  const isOwned = (): boolean =>
    typeof readPending(world) === "object" &&
    readNote<CountdownNote>(files, "countdown")?.id === note.id;
  if (!isOwned()) return;
  // What has not been made yet cannot be confirmed, but a reload is soon over.
  const patience = clock.monotonic() + RELOAD_PATIENCE;
  while (
    decision === "confirm" &&
    readNote<CountdownNote>(files, "countdown")?.deadline === undefined
  ) {
    if (!isOwned()) return;
    if (stop.isSet || clock.monotonic() >= patience) {
      throw new Refusal(
        "busy",
        "the change is still being made; confirm it once its countdown runs",
      );
    }
    await sleep(clock, LOOK_PERIOD, stop);
  }
  writeNote(files, "decision", { id: note.id, decision });
  processes.signal(note.pid, "SIGHUP");
  while (isOwned() && !stop.isSet) await sleep(clock, LOOK_PERIOD, stop);
}
