import { Refusal } from "../problems/problem.ts";
import { decodeSavedText } from "../text/saved-text.ts";
import { shownPath } from "../text/shown-path.ts";
import type { Files } from "../world/files.ts";
import { UsignError } from "./formats.ts";

/** Reads a key however an editor saved it. Throws `Refusal`. */
export function readKeyFile<Key>(files: Files, path: string, parse: (text: string) => Key): Key {
  const bytes = files.stat(path)?.kind === "file" && files.readBytes(path);
  if (!bytes) throw new Refusal("bad-key", `there is no key file ${shownPath(path)}`);
  try {
    return parse(decodeSavedText(bytes));
  } catch (error) {
    if (!(error instanceof UsignError)) throw error;
    throw new Refusal("bad-key", `${shownPath(path)}: ${error.message}`);
  }
}
