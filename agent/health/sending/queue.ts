import { decodeText } from "../../../ubus-bindings/text.ts";
import { isFull, tolerate } from "../../problems/explain.ts";
import { Refusal } from "../../problems/problem.ts";
import { freeRam } from "../../router/ram.ts";
import { parentOf } from "../../store/paths.ts";
import { makeFolders, PRIVATE_FILE, temporaryFor } from "../../store/replace.ts";
import { parseObject } from "../../store/state-folder.ts";
import type { World } from "../../world/world.ts";
import { type Entry, type Folder, listEntries, OWN, SHARED, sizeOf } from "./folders.ts";

/** A sample that is ready to be sent. */
export interface Waiting {
  readonly path: string;
  readonly json: string;
  /** On the monotonic clock, so that it can be dated rightly once NTP has synced. */
  readonly takenAt: number;
  /** No newer one of its kind waits. */
  readonly current: boolean;
}

/** tmpfs gives a file whole pages. A folder may fill a day's worth at the default interval. */
const PAGE = 4096;
const MAX_PAGES = 288;
/** How long another script may leave its file unreadable and unchanged. */
const WRITING_TIME = 60_000;

/** Samples as files under /tmp, so that they outlive the process. */
export class SampleQueue {
  private readonly world: World;
  private readonly home: Folder;
  /** The newest sample, when /tmp had no room for it. */
  private held: Waiting | undefined;
  private readonly unreadable = new Map<string, { size: number; since: number }>();

  /** `home` takes what is added. Both folders are sent. */
  constructor(world: World, home: Folder = OWN) {
    this.world = world;
    this.home = home;
  }

  get isEmpty(): boolean {
    return !this.held && listEntries(this.world, SHARED, OWN).length === 0;
  }

  /** The oldest make way, and the newest is kept whatever its size. */
  async add(json: string, takenAt: number, shortOfMemory: boolean): Promise<void> {
    const { world, home } = this;
    const earlier = listEntries(world, home).filter((entry) => entry.takenAt !== undefined);
    const dropOldest = (): void => {
      const oldest = earlier.shift();
      if (oldest) world.files.remove(oldest.path);
    };
    const path = `${home.path}/${home.nameFor(takenAt, world.clock)}`;
    const wasHeld = this.held;
    if (shortOfMemory) dropOldest();
    this.held = undefined;
    try {
      this.write(path, json);
    } catch (error) {
      this.held = { path, json, takenAt, current: true };
      if (!wasHeld) world.log("warning", `could not queue a health sample: ${error}`);
      // The next sample, or a change of configuration, needs the room more.
      if (isFull(error)) dropOldest();
      return;
    }
    const previous = earlier.at(-1);
    if (previous && home === OWN) await this.compress(previous);
    if (previous) this.trim(home);
  }

  /** Drops the oldest beyond `room` pages. Files without a time stay: a script may write one only once. */
  trim(folder: Folder, room = MAX_PAGES): void {
    let pages = 0;
    for (const entry of listEntries(this.world, folder).reverse()) {
      const size = entry.takenAt === undefined ? undefined : sizeOf(this.world, entry);
      if (size === undefined) continue;
      const isNewest = pages === 0;
      // The newest is not packed yet, and must not push a backlog out for that.
      pages += isNewest ? 1 : Math.ceil(size / PAGE) || 1;
      if (!isNewest && pages > room) this.world.files.remove(entry.path);
    }
  }

  /** Drops the daemon's own samples. */
  clear(): void {
    this.held = undefined;
    for (const { path } of listEntries(this.world, OWN)) this.world.files.remove(path);
  }

  /** The oldest that can be read. Damaged files are dropped on the way. */
  async next(): Promise<Waiting | undefined> {
    const { world } = this;
    const entries = listEntries(world, SHARED, OWN);
    for (const path of this.unreadable.keys()) {
      if (!world.files.stat(path)) this.unreadable.delete(path);
    }
    for (const [index, entry] of entries.entries()) {
      const size = sizeOf(world, entry);
      if (size === undefined) continue;
      const json = await this.read(entry, size);
      const sample = parseObject(json);
      if (json === undefined || !sample) {
        this.giveUp(entry, size);
        continue;
      }
      // Another script's kind of data is not outdated by our samples, nor ours by it.
      const isHealth = entry.folder === OWN || sample.type === "DeviceMonitoring";
      const outdates = (later: Entry, at: number): boolean =>
        at > index &&
        (later.folder === OWN ? isHealth : entry.folder === SHARED) &&
        sizeOf(world, later) !== undefined;
      const current = !(isHealth && this.held) && !entries.some(outdates);
      return { path: entry.path, json, takenAt: entry.takenAt ?? world.clock.monotonic(), current };
    }
    return this.held;
  }

  remove(sample: Waiting): void {
    if (sample === this.held) this.held = undefined;
    else this.world.files.remove(sample.path);
    this.unreadable.delete(sample.path);
  }

  /** Undefined for a file that is too large, damaged, or from before a reboot. */
  private async read({ folder, path, takenAt }: Entry, size: number): Promise<string | undefined> {
    const { files } = this.world;
    if (size > folder.largest || (folder === OWN && takenAt === undefined)) return undefined;
    let bytes = files.readBytes(path);
    if (bytes && isPacked(bytes)) {
      const { gunzip } = await import("../../archive/gzip.ts");
      try {
        // It unpacks up to a quarter of the RAM that it is told of.
        bytes = gunzip(bytes, Math.min(freeRam(files) ?? Infinity, 4 * folder.largest));
      } catch (error) {
        if (error instanceof Refusal) return undefined;
        throw error;
      }
    }
    return bytes && decodeText(bytes).replace(/^\uFEFF/, "");
  }

  /** Another script's file may be half-written, so it is first passed over for a while. */
  private giveUp({ folder, path }: Entry, size: number): void {
    const { files, clock, log } = this.world;
    const now = clock.monotonic();
    if (folder === SHARED && size <= folder.largest) {
      const seen = this.unreadable.get(path);
      if (seen?.size !== size) this.unreadable.set(path, { size, since: now });
      if (seen?.size !== size || now - seen.since < WRITING_TIME) return;
    }
    this.unreadable.delete(path);
    if (!files.remove(path)) return;
    log("warning", `dropped ${JSON.stringify(path)}: it is damaged, too large or no JSON object`);
  }

  /** It keeps its name, so that an upload under way still removes it. */
  private async compress({ path }: Entry): Promise<void> {
    const { files, clock, log } = this.world;
    const bytes = files.readBytes(path);
    if (!bytes || bytes.length <= PAGE || isPacked(bytes)) return;
    const packed = await (await import("./pack.ts")).pack(clock, bytes);
    if (files.stat(path)) tolerate(log, "compress a health sample", () => this.write(path, packed));
  }

  /** Whole or not at all, even through `kill -9`. One temporary name, so none pile up. */
  private write(path: string, content: string | Uint8Array): void {
    const { files } = this.world;
    const temporary = temporaryFor(`${this.home.path}/sample`);
    if (this.home === OWN) makeFolders(files, parentOf(OWN.path), OWN.mode);
    makeFolders(files, this.home.path, this.home.mode);
    try {
      files.write(temporary, content, PRIVATE_FILE);
      files.rename(temporary, path);
    } catch (error) {
      files.remove(temporary);
      throw error;
    }
  }
}

function isPacked(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}
