import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import { parseUci, UciSyntaxError } from "../../ubus-bindings/uci/parse.ts";
import { encodingAdvice } from "../../ubus-bindings/uci/syntax-error.ts";
import { packagePath } from "../plan/config-folder.ts";
import { Refusal } from "../problems/problem.ts";
import { decodeSavedText } from "../text/saved-text.ts";
import { cutShort, endsInsideStatement } from "./truncation.ts";

/** A statement whose one quoted value has another quote inside it. */
const INNER_QUOTE = /^\s*(?:option|list) \w+ '[^']*'.*'\s*$/;

/** Parses one package. Throws a `Refusal` that names the file and line, and never a value. */
export function readUciMember(name: string, data: Uint8Array, mayBeCut: boolean): UciPackage {
  const path = packagePath(name);
  const text = decodeSavedText(data);
  const nul = text.indexOf("\0");
  if (nul >= 0) {
    const line = text.slice(0, nul).split("\n").length;
    throw badUci(path, line, "a NUL byte; save the file as UTF-8 text");
  }
  try {
    const uci = parseUci(name, text);
    if (mayBeCut && endsInsideStatement(text)) throw cutShort(path, text);
    return uci;
  } catch (error) {
    throw error instanceof UciSyntaxError ? explain(path, text, error, mayBeCut) : error;
  }
}

function explain(path: string, text: string, error: UciSyntaxError, mayBeCut: boolean): Refusal {
  const { startLine, line, reason } = error;
  const lines = text.split("\n");
  if (hasStrayApostrophe(lines[startLine - 1] ?? "")) {
    const cause = `a value holds an apostrophe that is not escaped (${reason})`;
    return badUci(path, startLine, `${cause}; remove it, or write it as '\\''`);
  }
  // libuci does not count a last line that has no newline.
  const failsAtEnd = !text.endsWith("\n") && Math.max(startLine, line + 1) >= lines.length;
  if (mayBeCut && failsAtEnd) return cutShort(path, text);
  const advice = encodingAdvice(text);
  return badUci(path, startLine, advice ? `${reason}; ${advice}` : reason);
}

function hasStrayApostrophe(line: string): boolean {
  return INNER_QUOTE.test(line.replaceAll("'\\''", ""));
}

function badUci(path: string, line: number, fault: string): Refusal {
  return new Refusal("bad-uci", `${path} line ${line}: ${fault}.`);
}
