import type { UciPackage } from "../../ubus-bindings/uci/model.ts";
import { parseUci, UciSyntaxError } from "../../ubus-bindings/uci/parse.ts";
import { parsePlainText } from "../../ubus-bindings/uci/plain-text.ts";
import { encodingAdvice } from "../../ubus-bindings/uci/syntax-error.ts";
import { Refusal } from "../problems/problem.ts";
import { packagePath } from "../router/packages.ts";
import { decodeSavedText } from "../text/saved-text.ts";
import { cutShort, endsInsideStatement } from "./truncation.ts";

/** A statement whose one quoted value has another quote inside it. */
const INNER_QUOTE = /^\s*(?:option|list) \w+ '[^']*'.*'\s*$/;

const STRAY_APOSTROPHE = "a value holds an apostrophe that is not escaped";
const APOSTROPHE_CURE = "remove it, or write it as '\\''";

/** Parses one package. Throws a `Refusal` that names the file and line, and never a value. */
export function readUciMember(name: string, data: Uint8Array, mayBeCut: boolean): UciPackage {
  const path = packagePath(name);
  const text = decodeSavedText(data);
  // Plain text has no NUL and no quote inside a value, so it needs no search for them.
  const plain = parsePlainText(name, text);
  const nul = plain ? -1 : text.indexOf("\0");
  if (nul >= 0) throw badUci(path, lineAt(text, nul), "a NUL byte; save the file as UTF-8 text");
  try {
    const uci = plain ?? parseUci(name, text);
    if (mayBeCut && endsInsideStatement(text)) throw cutShort(path, text);
    if (uci.sections.some(({ anonymous }) => anonymous)) refuseEmptyName(path, text);
    if (!plain) refusePairedApostrophes(path, text);
    return uci;
  } catch (error) {
    throw error instanceof UciSyntaxError ? explain(path, text, error, mayBeCut) : error;
  }
}

/**
 * libuci takes an empty name for none. From a renderer it is a template that lost its name, and
 * would add a second, nameless section beside the one it was meant to change.
 */
function refuseEmptyName(path: string, text: string): void {
  const at = text.search(/^config \S+ (?:''|"")[ \t]*$/m);
  if (at >= 0) throw badUci(path, lineAt(text, at), "the section's name is empty");
}

/** The server escapes no apostrophe, and libuci would quietly read rock'n'roll as rocknroll. */
function refusePairedApostrophes(path: string, text: string): void {
  const at = text.search(/^\t(?:option|list) \w+ '[^'\n]+'\w+'.*'$/m);
  if (at >= 0) throw badUci(path, lineAt(text, at), `${STRAY_APOSTROPHE}; ${APOSTROPHE_CURE}`);
}

function lineAt(text: string, index: number): number {
  return text.slice(0, index).split("\n").length;
}

function explain(path: string, text: string, error: UciSyntaxError, mayBeCut: boolean): Refusal {
  const { startLine, line, reason } = error;
  const lines = text.split("\n");
  if (hasStrayApostrophe(lines[startLine - 1] ?? "")) {
    return badUci(path, startLine, `${STRAY_APOSTROPHE} (${reason}); ${APOSTROPHE_CURE}`);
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
