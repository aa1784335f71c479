import type { Input, InputOptions } from "../../input/input.ts";
import { readNetJson } from "../../input/netjson.ts";
import { decodeSavedText } from "../../text/saved-text.ts";

/** The one reading that `belay sign` and the router share: the signed bytes and nothing else. */
export function readSignedInput(
  bytes: Uint8Array,
  name: string,
  readSecret?: InputOptions["readSecret"],
): Input {
  const alone = {
    templates: [],
    variables: new Map(),
    unknownVariables: "refuse",
    dsa: true,
  } as const;
  return readNetJson(decodeSavedText(bytes), name, { ...alone, readSecret });
}
