/** Staging a change for a moment, and calling it off. */
import { Refusal } from "../problems/problem.ts";
import type { SignedOrder } from "../sources/static/staged.ts";
import { SCHEDULED } from "../store/paths.ts";
import { PRIVATE_FILE, removeDurably, saveFile } from "../store/replace.ts";
import { ensureStateFolder, FORMAT } from "../store/state-folder.ts";
import { isoTime } from "../text/time.ts";
import type { World } from "../world/world.ts";
import type { Order } from "./job.ts";
import { readMoment } from "./schedule.ts";
import { startWaiter } from "./start-waiter.ts";

/** Takes the place of any change that was staged before. The caller has checked it. */
export function stageChange(world: World, at: number, order: Order | SignedOrder): void {
  const { files } = world;
  const text = `${JSON.stringify({ format: FORMAT, at })}\n${JSON.stringify(order)}\n`;
  if (files.read(SCHEDULED) !== text) {
    ensureStateFolder(files);
    saveFile(files, SCHEDULED, text, PRIVATE_FILE);
    world.log("info", `a change is staged for ${isoTime(at)}`);
  }
  startWaiter(world, true);
}

/** Gives the moment that it was staged for, or undefined if none was. */
export function cancelStaged({ files, log }: World): number | undefined {
  const at = readMoment(files);
  if (at === undefined) return undefined;
  // Whoever removes the file has the change: this, or the process that applies it.
  if (!removeDurably(files, SCHEDULED))
    throw new Refusal("busy", "the staged change has just begun");
  log("info", `the change staged for ${isoTime(at)} is cancelled`);
  return at;
}
