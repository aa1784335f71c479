// OpenWISP counts a member's size in characters, so UTF-8 text loses one byte from its end for
// each byte beyond the first of every character. The tar and its padding stay well formed, and
// the MD5 matches. Only the text itself can show the loss, and not always.

import { encodeText } from "../../ubus-bindings/text.ts";
import { Refusal } from "../problems/problem.ts";
import { shownPath } from "../text/shown-path.ts";

/** In the lossless form: a lead byte, and fewer continuation bytes than it announces. */
const HALF_A_CHARACTER =
  /(?:[\udcc2-\udcdf]|[\udce0-\udcef][\udc80-\udcbf]?|[\udcf0-\udcf4][\udc80-\udcbf]{0,2})$/u;
const CAUSE = "OpenWISP cuts the end off a file that holds non-ASCII text";

/** Refuses text that has certainly lost its end. True if it may have: sound text looks the same. */
export function checkTruncation(path: string, text: string): boolean {
  if (isAscii(text) || text.includes("\0")) return false;
  const tail = HALF_A_CHARACTER.exec(text.slice(-4))?.[0] ?? "";
  const whole = text.slice(0, text.length - tail.length);
  // The server sends only UTF-8, so this is binary data or another encoding.
  if (!whole.isWellFormed()) return false;
  // Latin-1 text can end in one accented letter, but hardly in C2 or C3.
  if (tail.length === 1 && tail > "\udcc3" && isAscii(whole)) return false;
  if (tail !== "" || endsInsidePem(text)) throw cutShort(path, text);
  return !text.endsWith("\n\n");
}

/** Far quicker than a regular expression that has to try every place. */
function isAscii(text: string): boolean {
  return text.isWellFormed() && encodeText(text).length === text.length;
}

function endsInsidePem(text: string): boolean {
  const begin = text.lastIndexOf("\n-----BEGIN ");
  const hasBlock = begin >= 0 || text.startsWith("-----BEGIN ");
  return hasBlock && !/-----END [^\n-]+-----/.test(text.slice(begin + 1));
}

/**
 * Whether UCI text that libuci accepts stops where no writer would: after an indent, or before
 * the quoted value or name that all its other lines have.
 */
export function endsInsideStatement(text: string): boolean {
  const start = text.lastIndexOf("\n") + 1;
  const lastLine = text.slice(start);
  if (/^\t(?:(?:option|list) \w+ ?)?$/.test(lastLine)) return true;
  return /^config \S+ ?$/.test(lastLine) && !/^config \S+$/m.test(text.slice(0, start));
}

export function cutShort(path: string, text: string): Refusal {
  const place = `${shownPath(path)} is cut short at line ${text.split("\n").length}`;
  const cure = "Use only ASCII in it, or end a custom file with spare blank lines.";
  return new Refusal("bad-archive", `${place}: ${CAUSE}. ${cure}`);
}

export function truncationWarning(path: string): string {
  return `check the end of ${shownPath(path)}: ${CAUSE}`;
}
