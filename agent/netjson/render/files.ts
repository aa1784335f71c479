import { encodeText } from "../../../ubus-bindings/text.ts";
import { readUciMember } from "../../archive/uci-member.ts";
import { checkSpelling } from "../../plan/path-rules.ts";
import type { TargetFile, TargetPackage } from "../../plan/target.ts";
import { Refusal } from "../../problems/problem.ts";
import { packageAt } from "../../router/packages.ts";
import { children, type Item, textOf } from "./fields.ts";
import type { ExtraFile, Output } from "./output.ts";

const DEFAULT_MODE = "0644";

export function listedFiles(document: Item): ExtraFile[] {
  return children(document, "files").map(({ value, path }) => ({
    path: textOf(value.path),
    mode: textOf(value.mode ?? DEFAULT_MODE),
    contents: textOf(value.contents),
    source: path,
  }));
}

/**
 * The files by absolute path; of two with one path, the later counts. One in /etc/config is a
 * package, as it would be in a controller's archive, and goes into `packages` instead.
 */
export function placeFiles(
  output: Output,
  packages: Map<string, TargetPackage>,
): Map<string, TargetFile> {
  const files = new Map<string, TargetFile>();
  for (const { path: given, mode: digits, contents: content, source } of output.files) {
    const path = given.replace(/^\/*/, "/").replace(/\/+/g, "/");
    const mode = Number.parseInt(digits, 8);
    const name = packageAt(path);
    try {
      checkSpelling(path, given);
      if (name === undefined) {
        files.set(path, { content, mode });
        continue;
      }
      if (packages.has(name)) output.warnings.push(`${source} replaces the package ${name}.`);
      const uci = readUciMember(name, encodeText(content), false);
      packages.set(name, { uci, mode: mode === 0o644 ? undefined : mode });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw new Refusal(error.problem.code, `${source}: ${error.message}`);
    }
  }
  return files;
}
