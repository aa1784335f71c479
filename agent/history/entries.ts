/** The list of recent changes, kept or not: one line of JSON each, oldest first. */
import type { Problem } from "../problems/problem.ts";
import { HISTORY } from "../store/paths.ts";
import type { Source } from "../store/record.ts";
import { FORMAT, parseObject, refuseLaterFormat } from "../store/state-folder.ts";
import type { Files } from "../world/files.ts";

export interface Entry {
  /** Only a confirmed change has a number. 0 is the router as belay first found it. */
  readonly generation?: number;
  /** Wall time in milliseconds. */
  readonly time: number;
  readonly source: Source | "initial";
  readonly outcome: "applied" | "refused" | "rolled-back";
  readonly checksum?: string | undefined;
  /** The UCI packages that it wrote, and how many other files. */
  readonly packages: readonly string[];
  readonly files: number;
  /** Those of the packages that did not exist before. */
  readonly created?: readonly string[] | undefined;
  readonly problem?: Problem;
}

export function readEntries(files: Pick<Files, "read">): Entry[] {
  return (files.read(HISTORY) ?? "").split("\n").flatMap((line) => {
    const { format, ...entry } = parseObject(line) ?? {};
    refuseLaterFormat(HISTORY, format);
    return typeof entry.time === "number" && Array.isArray(entry.packages)
      ? [entry as unknown as Entry]
      : [];
  });
}

/** Keeps the last `keep` generations, and as many failures: these must not push those out. */
export function withEntry(entries: readonly Entry[], added: Entry, keep: number): string {
  const current = entries.filter(
    ({ generation = -1 }) => added.generation === undefined || generation < added.generation,
  );
  const all = [...current, added];
  const latest = (applied: boolean): Entry[] =>
    all.filter(({ outcome }) => (outcome === "applied") === applied).slice(-keep);
  const kept = new Set([...latest(true), ...latest(false)]);
  return all
    .filter((entry) => kept.has(entry))
    .map((entry) => `${JSON.stringify({ format: FORMAT, ...entry })}\n`)
    .join("");
}
