/**
 * A new document is checked and applied by a short-lived child, `belay receive`, so that the code
 * for signatures and NetJSON never takes the daemon's memory. The two meet through notes in RAM.
 */
import type { Problem } from "../../problems/problem.ts";
import { describeExit } from "../../services/scripts.ts";
import type { Session } from "../../session.ts";
import type { Attempt, Try } from "../../store/attempt.ts";
import { readHead } from "../../store/record.ts";
import { readNote, removeNote, writeNote } from "../../store/run-folder.ts";
import { recover } from "../../transaction/recover.ts";
import type { Trouble } from "../poll.ts";
import type { Place } from "./place.ts";

/** Both files as they were served, in the lossless form of text. */
export interface Signed {
  readonly document: string;
  readonly signature: string;
}

export interface Delivery extends Signed {
  readonly place: Place;
  /** With `tries` as it stands before this one. */
  readonly attempt: Try;
}

/** With only `attempt`, the try has taken place, or the document is staged. */
export interface Receipt {
  readonly rejection?: Problem | undefined;
  readonly trouble?: Trouble | undefined;
  /** As the child knows it, which is more than a full flash does. */
  readonly attempt?: Attempt;
}

export async function deliver(session: Session, delivery: Delivery): Promise<Receipt> {
  const { world, stop, attempts } = session;
  const { files, processes } = world;
  removeNote(files, "receipt");
  writeNote(files, "delivery", delivery);
  let pid = 0;
  const child = processes.startSelf(["receive"], (started) => {
    pid = started;
  });
  const exit = await child.result.finally(stop.watch(() => processes.signal(pid, "SIGTERM")));
  // Should the child have been killed, its change is undone at once.
  await recover(session, { earlyBoot: false });
  removeNote(files, "delivery");
  const receipt = readNote<Receipt>(files, "receipt");
  if (!receipt) {
    const message = `the process that applies the document ${describeExit(exit) ?? "left no word"}`;
    return { trouble: { ok: false, problem: { code: "interrupted", message } } };
  }
  const { attempt } = receipt;
  if (attempt && JSON.stringify(attempt) !== JSON.stringify(attempts.read(readHead(files)))) {
    attempts.write(attempt);
  }
  return receipt;
}
