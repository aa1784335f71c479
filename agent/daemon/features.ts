import type { Problem } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { DYNAPOINT, HOMES } from "../settings/settings.ts";
import { readNote } from "../store/run-folder.ts";
import { Flag } from "../world/wait.ts";
import type { CurrentSettings } from "./current-settings.ts";

/** Optional work that runs beside the daemon's rounds. */
interface Feature {
  /** Takes the text of /etc/config/belay. */
  configure?(text: string): void;
  /** Has it look at files of its own. */
  look?(): void;
  sendNow?(): void;
}

type Load = (report: (problems: readonly Problem[]) => void) => Promise<Feature>;

/** Loads each optional feature once it is configured, and gathers their problems. */
export class Features {
  private readonly loaded = new Map<string, Promise<Feature>>();
  private readonly reported = new Map<string, readonly Problem[]>();
  private readonly session: Session;
  private readonly settings: () => CurrentSettings;
  private readonly problemsChanged: () => void;

  constructor(session: Session, settings: () => CurrentSettings, problemsChanged: () => void) {
    this.session = session;
    this.settings = settings;
    this.problemsChanged = problemsChanged;
  }

  get problems(): Problem[] {
    return [...this.reported.values()].flat();
  }

  sendNow(): void {
    // `follow` tells of a feature that fails to load.
    for (const feature of this.loaded.values()) feature.then((it) => it.sendNow?.(), Boolean);
  }

  settingsChanged(): void {
    this.followSection("topology", async (report) => {
      const { TopologyReporter } = await import("../topology/reporter.ts");
      return new TopologyReporter(this.session, () => this.settings().value.controller, report);
    });
    this.followSection("mesh_timers", async (report) => {
      const { Tuner } = await import("../mesh-timers/tuner.ts");
      return new Tuner(this.session, report);
    });
  }

  lookAtWifi(): void {
    const { files } = this.session.world;
    // An earlier daemon may have left something switched.
    const isWanted = (): unknown => files.stat(DYNAPOINT.path) ?? readNote(files, "wifi");
    void this.follow("dynapoint", isWanted, async (report) => {
      const { keepWifi } = await import("../offline-wifi/keeper.ts");
      const wake = new Flag();
      void keepWifi(this.session, wake, report);
      return { look: (): void => wake.set() };
    });
  }

  private readSections(): string {
    return this.session.world.files.read(HOMES.belay.path) ?? "";
  }

  private followSection(type: string, load: Load): void {
    const mention = new RegExp(`^[^#\\n]*\\b${type}\\b`, "m");
    void this.follow(type, () => mention.test(this.readSections()), load);
  }

  private async follow(name: string, isWanted: () => unknown, load: Load): Promise<void> {
    try {
      if (!this.loaded.has(name)) {
        if (!isWanted()) return;
        const loading = load((problems) => {
          if (!problems.length && !this.reported.get(name)?.length) return;
          this.reported.set(name, problems);
          this.problemsChanged();
        });
        this.loaded.set(name, loading);
        loading.catch(() => this.loaded.delete(name));
      }
      const feature = await this.loaded.get(name);
      feature?.configure?.(this.readSections());
      feature?.look?.();
    } catch (error) {
      // A damaged file is a problem of the settings already, and its last sound sections stay.
      if (this.settings().damaged) return;
      this.session.world.log("error", `could not follow the ${name} settings: ${error}`);
    }
  }
}
