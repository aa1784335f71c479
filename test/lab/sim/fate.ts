import { decodeText, encodeText } from "../../../ubus-bindings/text.ts";
import { pick, type Random } from "./random.ts";

/** Decides what a power cut makes of everything that was not synced. */
export interface Fate {
  /** Asked once for each change to a folder, oldest first. A rename is one change. */
  keepsEntry(description: string): boolean;
  /** What a file holds afterwards. A new file's `synced` content is empty. */
  content(synced: string, written: string): string;
}

export const LOSE_ALL: Fate = { keepsEntry: () => false, content: (synced) => synced };
export const KEEP_ALL: Fate = { keepsEntry: () => true, content: (_synced, written) => written };
/** Names reach the flash before data: the cause of the empty file after a rename. */
export const KEEP_NAMES: Fate = { ...LOSE_ALL, keepsEntry: () => true };

/** Each entry survives or not by itself. Data is old, new, empty, cut short, or ends in zeros. */
export function randomFate(random: Random): Fate {
  return {
    keepsEntry: () => random() < 0.5,
    content(synced, written) {
      const bytes = encodeText(written);
      const tear = Math.floor(random() * bytes.length);
      const start = decodeText(bytes.subarray(0, tear));
      return pick(random, [synced, written, "", start, start + "\0".repeat(bytes.length - tear)]);
    },
  };
}
