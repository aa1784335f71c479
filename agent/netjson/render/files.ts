import type { UciPackage } from "../../../ubus-bindings/uci/model.ts";
import { checkSpelling } from "../../plan/path-rules.ts";
import type { TargetFile, TargetPackage } from "../../plan/target.ts";
import { Refusal } from "../../problems/problem.ts";
import { packageAt, readPackage } from "../../router/packages.ts";
import { children, type Item, refuse, textOf } from "./fields.ts";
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
  for (const file of output.files) {
    const { path, uci } = read(file);
    const mode = Number.parseInt(file.mode, 8);
    if (uci === undefined) {
      files.set(path, { content: file.contents, mode });
      continue;
    }
    if (packages.has(uci.name)) output.warnings.push(`${file.source} replaces all of ${path}.`);
    packages.set(uci.name, { uci, mode: mode === 0o644 ? undefined : mode });
  }
  return files;
}

function read(file: ExtraFile): { path: string; uci: UciPackage | undefined } {
  const path = `/${file.path}`.replace(/\/+/g, "/");
  const name = packageAt(path);
  try {
    checkSpelling(path, file.path);
    if (name === undefined) return { path, uci: undefined };
    if (file.contents.includes("\0")) throw new Refusal("bad-uci", "UCI cannot hold NUL");
    return { path, uci: readPackage({ read: () => file.contents }, name) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return refuse(file.source, error.message.replace(/\.$/, ""));
  }
}
