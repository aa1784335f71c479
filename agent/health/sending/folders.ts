/** The two folders in RAM in which samples wait, and how their files are named. */
import { OPENWISP_RUN_FOLDER, RUN_FOLDER } from "../../store/paths.ts";
import type { Clock } from "../../world/clock.ts";
import type { World } from "../../world/world.ts";

export interface Folder {
  readonly path: string;
  readonly mode: number;
  /** Bytes that one sample may have, packed or not. */
  readonly largest: number;
  nameFor(takenAt: number, clock: Clock): string;
  /** Monotonic, and NaN for a name that holds no time. */
  timeOf(name: string, clock: Clock): number;
}

export interface Entry {
  readonly folder: Folder;
  readonly path: string;
  /** Monotonic. Undefined when the name holds no time, or one that is yet to come. */
  readonly takenAt: number | undefined;
}

const MIB = 1024 * 1024;
const DATED = /^(\d\d)-(\d\d)-(\d{4})_(\d\d:\d\d:\d\d)(?:\.gz)?$/;
const UNFINISHED = /^\.|\.(?:tmp|part)$/;

/** The daemon's. Monotonic time holds for as long as /tmp does, whatever NTP does meanwhile. */
export const OWN: Folder = {
  path: `${RUN_FOLDER}/health`,
  mode: 0o700,
  largest: 16 * MIB,
  nameFor: (takenAt) => String(Math.floor(takenAt)),
  timeOf: Number,
};

/** Where the old agent and other scripts leave theirs. */
export const SHARED: Folder = {
  path: `${OPENWISP_RUN_FOLDER}/monitoring`,
  mode: 0o755,
  largest: MIB,
  nameFor: (takenAt, clock) => formatTime(takenAt, clock).slice(0, -4),
  timeOf: (name, clock) =>
    DATED.test(name) ? Date.parse(name.replace(DATED, "$3-$2-$1T$4Z")) - bootTime(clock) : NaN,
};

function bootTime(clock: Clock): number {
  return clock.wall() - clock.monotonic();
}

/** A monotonic time as `DD-MM-YYYY_HH:MM:SS.fff`, in UTC by the wall clock as it is now. */
export function formatTime(takenAt: number, clock: Clock): string {
  const iso = new Date(Math.max(0, Math.round(bootTime(clock) + takenAt))).toISOString();
  return iso.replace(/^(\d+)-(\d+)-(\d+)T(.*)Z$/, "$3-$2-$1_$4");
}

/** Those without a time first, then oldest first, which names are not once a month has ended. */
export function listEntries({ files, clock }: World, ...folders: Folder[]): Entry[] {
  const now = clock.monotonic();
  // One reading for all, so that a name's time is not moved by the time that listing takes.
  const wall = clock.wall();
  const still = { ...clock, monotonic: (): number => now, wall: (): number => wall };
  return folders
    .flatMap((folder) =>
      (files.stat(folder.path)?.kind === "folder" ? files.list(folder.path) : [])
        .filter((name) => !UNFINISHED.test(name))
        .map((name) => ({ folder, name, time: folder.timeOf(name, still) })),
    )
    .map((item) => ({ ...item, rank: item.time <= now ? 1 : 0 }))
    .sort((a, b) => a.rank - b.rank || (a.time || 0) - (b.time || 0))
    .map(({ folder, name, time, rank }) => ({
      folder,
      path: `${folder.path}/${name}`,
      takenAt: rank ? time : undefined,
    }));
}

/** Undefined for anything but a plain file. A link could lead to any secret on the router. */
export function sizeOf({ files }: World, { path }: Entry): number | undefined {
  const stat = files.readLink(path) === undefined ? files.stat(path) : undefined;
  return stat?.kind === "file" ? stat.size : undefined;
}
