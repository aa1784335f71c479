/** What `status` shows of the static source. */
import { explainError } from "../../problems/explain.ts";
import type { Problem } from "../../problems/problem.ts";
import type { Settings } from "../../settings/settings.ts";
import { shownUrl } from "../../settings/url.ts";
import { readNote } from "../../store/run-folder.ts";
import type { Files } from "../../world/files.ts";
import { readHighest } from "./serial.ts";

export interface StaticStanding {
  /** As it is set, with its placeholders. */
  readonly url: string | null;
  /** The highest accepted, which after a rollback is not the one in force. */
  readonly serial: number | null;
}

export function readStaticStanding(
  files: Files,
  { belay: { static_url } }: Settings,
): { standing: StaticStanding; problem: Problem | undefined } {
  const url = static_url ? shownUrl(static_url) : null;
  try {
    const serial = readHighest(files)?.serial ?? null;
    return { standing: { url, serial }, problem: readNote<Problem>(files, "rejection") };
  } catch (error) {
    return { standing: { url, serial: null }, problem: explainError(error) };
  }
}
