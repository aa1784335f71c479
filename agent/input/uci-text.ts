import { parseUciExport, UciSyntaxError } from "../../ubus-bindings/uci/parse.ts";
import { UCI_FILE_LIMIT } from "../archive/limits.ts";
import type { Target } from "../plan/target.ts";
import { Refusal } from "../problems/problem.ts";
import { invalidByte, position } from "../text/position.ts";
import { badInput } from "./input.ts";

const NO_PACKAGE =
  "no package line says where these sections belong; put one like `package network` above them";
const OTHER_FORM = "it is not NetJSON, UCI text or a tar.gz";

/** Reads what `uci export` prints. A refusal names the line and column, and never a value. */
export function readUciText(saved: string, name: string): Target {
  if (saved.length > UCI_FILE_LIMIT) {
    throw new Refusal("over-limit", `${name} is too large: the limit for UCI text is 4 MiB.`);
  }
  const text = saved.includes("\n") ? saved : saved.replaceAll("\r", "\n");
  if (!/(?:^|;)[ \t]*(?:package|config|[pc])\s/m.test(text)) throw badInput(name, OTHER_FORM);
  const nul = text.indexOf("\0");
  if (nul >= 0) throw badInput(name, `${position(text, nul)} holds a NUL byte, so ${OTHER_FORM}`);
  try {
    const packages = new Map(parseUciExport(text).map((uci) => [uci.name, { uci }]));
    const place = invalidByte(text);
    const warnings = place
      ? [`${name}: ${place}: this is not UTF-8; the bytes stay as they are.`]
      : [];
    return { packages, files: new Map(), warnings };
  } catch (error) {
    if (!(error instanceof UciSyntaxError)) throw error;
    const { reason, startLine, line, byte } = error;
    const fault = reason.endsWith("without a package name") ? NO_PACKAGE : reason;
    // In a statement of several lines, libuci's count is no column: point to its start.
    const column = line > startLine || fault === NO_PACKAGE ? 1 : Math.max(byte, 1);
    throw new Refusal("bad-uci", `${name}: line ${startLine}, column ${column}: ${fault}.`);
  }
}
