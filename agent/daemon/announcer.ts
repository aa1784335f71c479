import { tolerate } from "../problems/explain.ts";
import { announce } from "../services/hooks.ts";
import type { Session } from "../session.ts";
import { hasMarker, setMarker } from "../store/markers.ts";

/** Tells hotplug scripts of the daemon's start and of its rounds. */
export class Announcer {
  private readonly session: Session;
  private hasStarted = false;

  constructor(session: Session) {
    this.session = session;
  }

  /** openwisp-config restarts after registering, so scripts expect both events then. */
  async start(justRegistered: boolean): Promise<void> {
    if (this.hasStarted) return;
    this.hasStarted = true;
    const { files, log } = this.session.world;
    const isFirstSinceBoot = !hasMarker(files, "bootup");
    tolerate(log, "mark the boot", () => {
      setMarker(files, "bootup", true);
      setMarker(files, "monitoring-bootup", true);
    });
    if (isFirstSinceBoot) await this.tell("bootup");
    if (!isFirstSinceBoot || justRegistered) await this.tell("restart");
  }

  async tell(action: "bootup" | "restart" | "end-of-cycle"): Promise<void> {
    try {
      await announce(this.session, action);
    } catch (error) {
      this.session.world.log("warning", `could not announce ${action}: ${error}`);
    }
  }
}
