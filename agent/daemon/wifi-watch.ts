import type { Problem } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { DYNAPOINT } from "../settings/settings.ts";
import { readNote } from "../store/run-folder.ts";
import { Flag } from "../world/wait.ts";

/** Loads offline Wi-Fi once its file exists, or an earlier daemon has left something switched. */
export class WifiWatch {
  problems: readonly Problem[] = [];
  private wake: Flag | undefined;

  async look(session: Session, problemsChanged: () => void): Promise<void> {
    const { files, log } = session.world;
    if (this.wake) return this.wake.set();
    try {
      if (!files.stat(DYNAPOINT.path) && !readNote(files, "wifi")) return;
      this.wake = new Flag();
      const { keepWifi } = await import("../offline-wifi/keeper.ts");
      await keepWifi(session, this.wake, (problems) => {
        if (problems.length + this.problems.length === 0) return;
        this.problems = problems;
        problemsChanged();
      });
    } catch (error) {
      this.wake = undefined;
      log("error", `could not start offline Wi-Fi: ${error}`);
    }
  }
}
