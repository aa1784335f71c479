/**
 * The journal says how to undo a change. It is one fact a line, with the path last and never
 * quoted, so that the boot script can follow it in ash when this program is broken.
 */
import type { ServiceStep } from "../plan/step.ts";
import type { Try } from "../store/attempt.ts";
import { isInRam, JOURNAL, SNAPSHOT_PREFIX } from "../store/paths.ts";
import type { PolledSource, Source } from "../store/record.ts";
import { FORMAT, parseObject, refuseLaterFormat } from "../store/state-folder.ts";
import type { Attributes } from "../world/files.ts";

export type Origin =
  ({ readonly source: PolledSource } & Try) | { readonly source: Exclude<Source, PolledSource> };

/** A file that existed. Its old bytes are in the snapshot with its number. */
export interface SavedFile extends Attributes {
  readonly number: number;
  readonly size: number;
  readonly path: string;
}

export interface Journal {
  readonly origin: Origin;
  readonly boot: string;
  /** Two ids when the change itself rewrites the release file. */
  readonly firmware: readonly string[];
  readonly services: readonly ServiceStep[];
  /** A folder that was saved whole, so any other file found directly in it is to be removed. */
  readonly whole?: string | undefined;
  /** The MD5 of each file that the change itself wrote, and so is nobody's edit. */
  readonly own?: string | undefined;
  readonly createdFiles: readonly string[];
  /** Innermost first, the order in which they can be removed. */
  readonly createdFolders: readonly string[];
  readonly saved: readonly SavedFile[];
}

export function snapshotOf(saved: Pick<SavedFile, "number">): string {
  return `${SNAPSHOT_PREFIX}${saved.number}`;
}

/** Lines stand in the order of a restore: removing comes first, to free space. */
export function formatJournal(journal: Journal): string {
  const lines = [
    `format ${FORMAT}`,
    `origin ${JSON.stringify(journal.origin)}`,
    `boot ${journal.boot}`,
    ...journal.firmware.map((id) => `firmware ${id}`),
    ...journal.services.map(({ kind, name }) => `${kind} ${name}`),
    ...(journal.whole ? [`whole ${journal.whole}`] : []),
    ...(journal.own ? [`own ${journal.own}`] : []),
    ...journal.createdFiles.map((path) => `absent ${path}`),
    ...journal.createdFolders.map((path) => `folder ${path}`),
    ...journal.saved.map(
      ({ number, mode, uid, gid, size, path }) =>
        `file ${number} ${mode.toString(8)} ${uid}:${gid} ${size} ${path}`,
    ),
  ];
  return `${lines.join("\n")}\n`;
}

/** Skips lines that it cannot read: a damaged journal still undoes all that it can. */
export function parseJournal(text: string): Journal {
  const lines = text.split("\n");
  const facts = (word: string): string[] =>
    lines.flatMap((line) => (line.startsWith(`${word} `) ? [line.slice(word.length + 1)] : []));
  refuseLaterFormat(JOURNAL, Number(facts("format")[0]));
  return {
    origin: (parseObject(facts("origin")[0]) as Origin | undefined) ?? { source: "local" },
    boot: facts("boot")[0] ?? "",
    firmware: facts("firmware"),
    services: (["reload", "restart"] as const).flatMap((kind) =>
      facts(kind).map((name) => ({ kind, name })),
    ),
    whole: facts("whole")[0],
    own: facts("own")[0],
    createdFiles: facts("absent"),
    createdFolders: facts("folder"),
    saved: facts("file").flatMap(parseSaved),
  };
}

function parseSaved(fact: string): SavedFile[] {
  const [, number, mode, uid, gid, size, path] =
    /^(\d+) ([0-7]+) (\d+):(\d+) (\d+) (\/.+)$/s.exec(fact) ?? [];
  if (mode === undefined || path === undefined) return [];
  const attributes = { mode: Number.parseInt(mode, 8), uid: Number(uid), gid: Number(gid) };
  return [{ number: Number(number), size: Number(size), path, ...attributes }];
}

/** For after a reboot, which has already undone whatever the change did in RAM. */
export function withoutRam(journal: Journal): Journal {
  const isOnFlash = (path: string): boolean => !isInRam(path);
  return {
    ...journal,
    createdFiles: journal.createdFiles.filter(isOnFlash),
    createdFolders: journal.createdFolders.filter(isOnFlash),
    saved: journal.saved.filter(({ path }) => isOnFlash(path)),
  };
}

/** Every file that the journal restores or removes. */
export function pathsOf(journal: Journal): string[] {
  return [...journal.createdFiles, ...journal.saved.map((saved) => saved.path)];
}
