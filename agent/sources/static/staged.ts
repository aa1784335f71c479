/** A signed document that waits for its `belay.at`, as the router's one staged change. */
import type { Session } from "../../session.ts";
import { SCHEDULED } from "../../store/paths.ts";
import { STATIC_DEVICE } from "../../store/record.ts";
import { noteFailure } from "../../transaction/failure.ts";
import type { Files } from "../../world/files.ts";
import type { Signed } from "./delivery.ts";

/** On flash. `checksum` stands first, so that a poll finds it without reading the document. */
export interface SignedOrder {
  readonly checksum: string;
  readonly tries: number;
  readonly signed: Signed;
}

export function stagedChecksum(files: Pick<Files, "read">): string | undefined {
  return /^.*\n\{"checksum":"(\w+)"/.exec(files.read(SCHEDULED, 256) ?? "")?.[1];
}

/** Keeps the next poll from staging the same document again. */
export function noteCancelled(session: Session, checksum: string): void {
  const message =
    "someone on the router asked for a rollback, so the staged document was cancelled";
  noteFailure(session, { uuid: STATIC_DEVICE, checksum, tries: 0 }, "blamed", {
    code: "undone-by-hand",
    message,
  });
}
