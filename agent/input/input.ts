import type { BelayKey } from "../netjson/document/belay-key.ts";
import type { DocumentOptions } from "../netjson/document/read.ts";
import type { Target } from "../plan/target.ts";
import { Refusal } from "../problems/problem.ts";
import { decodeSavedText } from "../text/saved-text.ts";

/** What a FILE means, whatever its form. Warnings are in the target. */
export interface Input {
  readonly target: Target;
  /** Empty but for a NetJSON document. */
  readonly belay: BelayKey;
  /** The values that `readSecret` gave. They must appear in no plan, diff or log. */
  readonly secrets?: readonly string[];
}

export interface InputOptions extends DocumentOptions {
  readonly dsa: boolean;
  /** In bytes, or undefined where it is unknown. */
  readonly freeRam?: number | undefined;
}

export function badInput(name: string, fault: string): Refusal {
  return new Refusal("bad-input", `${name}: ${fault}.`);
}

/** Reads NetJSON, UCI text or a tar.gz, going by the content. Only that form's code is compiled. */
export async function inputFromBytes(
  bytes: Uint8Array,
  name: string,
  options: InputOptions,
): Promise<Input> {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    const { readArchive } = await import("../archive/read.ts");
    return finished(readArchive(bytes, options.freeRam), name, options);
  }
  const text = decodeSavedText(bytes);
  const first = text[text.search(/\S/)];
  // An empty pipe is a command that failed, and must not pass for an empty configuration.
  if (!first) throw badInput(name, "it is empty");
  if ('{["/'.includes(first) || /\.jsonc?$/i.test(name)) {
    return (await import("./netjson.ts")).readNetJson(text, name, options);
  }
  return finished((await import("./uci-text.ts")).readUciText(text, name), name, options);
}

/** The input for a form that is UCI already, which no template or variable can change. */
export function finished(target: Target, name: string, options: InputOptions): Input {
  if (options.templates.length > 0 || options.variables.size > 0) {
    throw badInput(name, "it is not NetJSON, so --template and --var do not apply");
  }
  return { target, belay: {} };
}
