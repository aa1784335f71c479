import { backoff } from "../net/backoff.ts";
import { bootId } from "../router/boot.ts";
import type { Settings } from "../settings/settings.ts";
import type { Failure } from "../store/attempt.ts";
import type { World } from "../world/world.ts";

/** A write that fails halfway costs a snapshot and a restore each time that it is tried. */
const LONGEST_PAUSE_FOR_FLASH = 24 * 3600_000;

/** Paces further tries at a configuration that failed for a reason that may pass. */
export class Retries {
  private readonly world: World;
  private readonly started: number;
  /** In memory only, so that a router which is not ready for days wears no flash. */
  private notReady = { checksum: "", times: 0, due: 0 };

  constructor(world: World) {
    this.world = world;
    this.started = world.clock.monotonic();
  }

  /** Milliseconds until the next try. A person who asks for a poll may have cured the router. */
  dueIn(failure: Failure, settings: Settings, prompted: boolean): number {
    const now = this.world.clock.monotonic();
    if (failure.verdict === "not-ready") {
      return prompted || this.notReady.checksum !== failure.checksum ? 0 : this.notReady.due - now;
    }
    // The wall clock cannot be trusted across a reboot, so there the pause starts anew.
    const since = failure.boot === bootId(this.world) ? Math.min(failure.at, now) : this.started;
    return since + settings.belay.retry_after * 1000 - now;
  }

  tried({ checksum, problem }: Failure, { controller, belay }: Settings): void {
    const times = this.notReady.checksum === checksum ? this.notReady.times + 1 : 1;
    const first = controller.interval * 1000;
    const wearsFlash = problem.code === "storage-failed";
    const cap = wearsFlash ? LONGEST_PAUSE_FOR_FLASH : belay.retry_after * 1000;
    const range = { first, cap: Math.max(first, cap) };
    const due = this.world.clock.monotonic() + backoff(range, times, this.world.random);
    this.notReady = { checksum, times, due };
  }
}
