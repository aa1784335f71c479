/**
 * Writing history. It is a convenience that no rollback depends on, so it is written after the
 * decision, only while flash is plentiful, and a failure is merely logged.
 */
import { tolerate } from "../problems/explain.ts";
import { Refusal } from "../problems/problem.ts";
import { readSettingsOrThrow } from "../settings/read.ts";
import { GENERATIONS, HISTORY, STATE_FOLDER } from "../store/paths.ts";
import { isPolled, type RecordHead, readHead } from "../store/record.ts";
import { PRIVATE_FILE, replaceFile } from "../store/replace.ts";
import { ensureStateFolder } from "../store/state-folder.ts";
import type { Files } from "../world/files.ts";
import type { World } from "../world/world.ts";
import { type Entry, readEntries, withEntry } from "./entries.ts";
import { newestNumber, withGeneration } from "./generations.ts";
import { readLiveTree } from "./tree.ts";

/** What history leaves free for the changes themselves. */
const SPARED_FLASH = 64 * 1024;

function howMany(files: Files): number {
  return readSettingsOrThrow((path) => files.read(path)).settings.belay.history;
}

function store(files: Files, path: string, text: string): void {
  if (!files.stat(STATE_FOLDER)) ensureStateFolder(files);
  if (files.space(STATE_FOLDER).free < 2 * text.length + SPARED_FLASH) {
    throw new Refusal("no-space", "the overlay is nearly full");
  }
  replaceFile(files, path, text, PRIVATE_FILE);
}

/** Generation 0, the router before any change, is taken anew before each try at a first one. */
function keepContents(files: Files, generation: number, keep: number): void {
  if (generation > 0 && newestNumber(files.read(GENERATIONS, 64)) === generation) return;
  const stored = files.read(GENERATIONS);
  const text = withGeneration(stored, { number: generation, tree: readLiveTree(files) }, keep);
  if (text !== stored) store(files, GENERATIONS, text);
}

function keepEntry({ files, clock }: World, head: RecordHead, keep: number): void {
  const { generation, source = "initial", time = clock.wall(), packages = [] } = head;
  const entries = readEntries(files);
  if (entries.findLast(({ outcome }) => outcome === "applied")?.generation === generation) return;
  const checksum = isPolled(source) ? head.applied?.checksum : undefined;
  const entry = { generation, time, source, checksum, packages, files: head.files ?? 0 } as const;
  store(
    files,
    HISTORY,
    withEntry(entries, { ...entry, created: head.created, outcome: "applied" }, keep),
  );
}

/** Keeps the live files as the record's generation, unless that has been done. */
export function keepGeneration(world: World): void {
  const { files } = world;
  tolerate(world.log, "keep this generation", () => {
    const keep = howMany(files);
    if (keep === 0) {
      for (const path of [GENERATIONS, HISTORY].filter((kept) => files.stat(kept)))
        files.remove(path);
      return;
    }
    const head = readHead(files);
    keepContents(files, head.generation, keep);
    keepEntry(world, head, keep);
  });
}

export function keepFailure({ files, clock, log }: World, failure: Omit<Entry, "time">): void {
  tolerate(log, "note the failure in the history", () => {
    const keep = howMany(files);
    if (keep === 0) return;
    store(files, HISTORY, withEntry(readEntries(files), { time: clock.wall(), ...failure }, keep));
  });
}
