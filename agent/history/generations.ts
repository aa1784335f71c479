/**
 * The contents of the kept generations: one line of JSON each, newest first. The newest is whole,
 * and each older one is a delta against the line above it, so it costs what changed.
 */
import { Refusal } from "../problems/problem.ts";
import { GENERATIONS } from "../store/paths.ts";
import { FORMAT, parseObject, refuseLaterFormat } from "../store/state-folder.ts";
import type { Files } from "../world/files.ts";
import { applyDelta, type Delta, makeDelta } from "./delta.ts";
import type { Tree } from "./tree.ts";

type StoredFile = readonly [path: string, mode: number, uid: number, gid: number, delta: Delta];

interface Line {
  readonly format: number;
  readonly number: number;
  readonly files: readonly StoredFile[];
}

export interface Generation {
  readonly number: number;
  readonly tree: Tree;
}

const NOTHING: Tree = new Map();

function formatLine({ number, tree }: Generation, newer: Tree): string {
  const files = [...tree].map(([path, { content, mode, uid, gid }]): StoredFile => {
    const base = newer.get(path)?.content;
    return [path, mode, uid, gid, base === undefined ? [content] : makeDelta(base, content)];
  });
  return JSON.stringify({ format: FORMAT, number, files } satisfies Line);
}

function parseLine(text: string | undefined, newer: Tree): Generation | undefined {
  const line = parseObject(text) as Line | undefined;
  refuseLaterFormat(GENERATIONS, line?.format);
  if (typeof line?.number !== "number" || !Array.isArray(line.files)) return undefined;
  const entries = line.files.map(([path, mode, uid, gid, delta]: StoredFile) => {
    const content = applyDelta(newer.get(path)?.content ?? "", delta);
    return [path, { content, mode, uid, gid }] as const;
  });
  return { number: line.number, tree: new Map(entries) };
}

/** Oldest first. A damaged line takes the older ones with it, since they are told by it. */
export function readGenerations(files: Pick<Files, "read">): Map<number, Tree> {
  const newestFirst: [number, Tree][] = [];
  for (const text of (files.read(GENERATIONS) ?? "").split("\n")) {
    const generation = parseLine(text, newestFirst.at(-1)?.[1] ?? NOTHING);
    if (!generation) break;
    newestFirst.push([generation.number, generation.tree]);
  }
  return new Map(newestFirst.reverse());
}

/** `word` is a generation's number, as a person typed it. */
export function requireGeneration(files: Pick<Files, "read">, word: string): Generation {
  const kept = readGenerations(files);
  const tree = /^\d+$/.test(word) ? kept.get(Number(word)) : undefined;
  if (tree) return { number: Number(word), tree };
  const those = kept.size > 0 ? `those kept are ${[...kept.keys()].join(", ")}` : "none is kept";
  throw new Refusal("no-generation", `there is no generation ${JSON.stringify(word)}; ${those}`);
}

/** Cheap, because the number stands at the start of the file. */
export function newestNumber(stored: string | undefined): number | undefined {
  const digits = /^\{"format":\d+,"number":(\d+),/.exec(stored ?? "")?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The file's text with one more generation in front, and at most `keep` in all. */
export function withGeneration(
  stored: string | undefined,
  added: Generation,
  keep: number,
): string {
  const [first, ...older] = (stored ?? "").split("\n").filter((line) => line !== "");
  const previous = parseLine(first, NOTHING);
  // Numbers start again when the record was lost, and the old ones would then be mistaken.
  const follows = previous !== undefined && previous.number < added.number;
  const earlier = follows ? [formatLine(previous, added.tree), ...older] : [];
  return `${[formatLine(added, NOTHING), ...earlier].slice(0, keep).join("\n")}\n`;
}
