import { explainError, logLine } from "../problems/explain.ts";
import type { Session } from "../session.ts";
import { SOFTWARE_DEBT } from "../store/paths.ts";
import { recover } from "../transaction/recover.ts";
import { sleep } from "../world/wait.ts";

const WATCH_PERIOD = 1000;

/**
 * Watches a change that another process is making, and undoes it if that process dies. It runs
 * beside the daemon's rounds, which may be stuck on the very link that the change has cut.
 */
export class JournalWatch {
  private readonly session: Session;
  private watching: Promise<void> | undefined;

  constructor(session: Session) {
    this.session = session;
  }

  /** Looks once, and says whether a living process is in mid-change. A round meets any failure again. */
  async look(): Promise<boolean> {
    try {
      return (await recover(this.session, { earlyBoot: false })).kind === "in-progress";
    } catch (error) {
      this.session.world.log("error", logLine(explainError(error)));
      return false;
    }
  }

  /** Goes on looking until no change is under way, and then tries to undo any software left over. */
  start(): void {
    this.watching ??= this.watch().finally(() => {
      this.watching = undefined;
    });
  }

  /** After a stop: lets a restore that has begun finish. */
  async ended(): Promise<void> {
    await this.watching;
  }

  private async watch(): Promise<void> {
    const { world, stop } = this.session;
    while ((await this.look()) && !stop.isSet) await sleep(world.clock, WATCH_PERIOD, stop);
    await this.settleSoftware();
  }

  private async settleSoftware(): Promise<void> {
    const { world, stop } = this.session;
    try {
      if (stop.isSet || !world.files.stat(SOFTWARE_DEBT)) return;
      await (await import("../software/settle.ts")).settleSoftware(this.session);
    } catch (error) {
      world.log("error", logLine(explainError(error)));
    }
  }
}
