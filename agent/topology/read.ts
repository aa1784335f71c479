/** From a type of topology to checked text. Knows nothing of where that text goes. */
import { MALFORMED, parseJson } from "./formats/format.ts";
import { fetchText, type Origin, type Reader } from "./origins.ts";
import type { TopologyType } from "./types.ts";
import { unusable } from "./unusable.ts";

/**
 * The topology in a form that OpenWISP reads correctly: whole, not empty, and free of keys.
 * Otherwise throws a Refusal with the reason for each origin that was tried.
 */
export async function readTopology(
  reader: Reader,
  type: Omit<TopologyType, "names">,
  origins: readonly Origin[] = type.origins,
): Promise<string> {
  const reasons = new Set<string>();
  for (const origin of origins) {
    try {
      return checked(type, await fetchText(reader, origin));
    } catch (error) {
      reasons.add((error as Error).message);
    }
  }
  unusable([...reasons].join("; "));
}

export function checked({ formats, expected }: Omit<TopologyType, "names">, text: string): string {
  if (!/\S/.test(text)) unusable("the reading is empty");
  for (const format of formats) {
    const sound = format(text);
    if (sound) return sound;
  }
  // The parser's own words would quote the text.
  const isBroken = /^\s*[[{]/.test(text) && parseJson(text) === MALFORMED;
  unusable(`the reading is not ${expected}${isBroken ? " (its JSON is malformed)" : ""}`);
}
