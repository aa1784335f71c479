import host from "belay:host";
import { isatty } from "qjs:os";
import { encodeText } from "../../ubus-bindings/text.ts";
import type { Terminal } from "../world/world.ts";
import { Outbox } from "./outbox.ts";

const STDOUT = 1;
const STDERR = 2;
const FOR_EVER = -1;
/** Log lines beyond this are dropped while nobody reads standard error. */
const MOST_BACKLOG = 128 * 1024;
const LOG_PATIENCE_AT_EXIT = 1000;

const errors = new Outbox(STDERR);
let outputFailure: string | undefined;

/** A command's output waits for a slow reader, as any program's does. */
export const terminal: Terminal = {
  interactive: isatty(STDOUT),

  read: async (enough: number): Promise<Uint8Array> =>
    (await import("./standard-input.ts")).readStandardInput(enough),

  out(text: string): void {
    try {
      host.write(STDOUT, encodeText(text), FOR_EVER);
    } catch (error) {
      const { code, message } = error as { code?: string; message: string };
      // A reader that has seen enough, as `head` has, is no failure.
      if (code !== "EPIPE") outputFailure ??= message;
    }
  },

  err(text: string): void {
    errors.write(encodeText(text));
    errors.flush(FOR_EVER);
  },
};

export const errorsAreWatched: boolean = isatty(STDERR);

/** The log never waits: the daemon has deadlines to keep. */
export function logToStderr(text: string): void {
  if (errors.backlog < MOST_BACKLOG) errors.write(encodeText(text));
}

/** False when some of the output was lost, as on a full disk. */
export function finishOutput(): boolean {
  if (outputFailure) logToStderr(`belay: cannot write the output: ${outputFailure}\n`);
  errors.flush(LOG_PATIENCE_AT_EXIT);
  return outputFailure === undefined;
}
