import type { Problem } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { HOMES } from "../settings/settings.ts";
import type { CurrentSettings } from "./current-settings.ts";

/** Work that sections of /etc/config/belay turn on. */
interface Feature {
  configure(text: string): void;
  sendNow(): void;
}

type Report = (problems: Problem[]) => void;

/** Loads each feature once the settings mention it, and hands it each new version of them. */
export class SectionWatch {
  private readonly features = new Map<string, Promise<Feature>>();
  private readonly reported = new Map<string, Problem[]>();
  private readonly session: Session;
  private readonly problemsChanged: () => void;

  constructor(session: Session, problemsChanged: () => void) {
    this.session = session;
    this.problemsChanged = problemsChanged;
  }

  get problems(): Problem[] {
    return [...this.reported.values()].flat();
  }

  sendNow(): void {
    // `follow` tells of a feature that fails to load.
    for (const feature of this.features.values()) feature.then((it) => it.sendNow(), Boolean);
  }

  settingsChanged(settings: CurrentSettings): void {
    void this.follow(settings, "topology", async (report) => {
      const { TopologyReporter } = await import("../topology/reporter.ts");
      return new TopologyReporter(this.session, () => settings.value.controller, report);
    });
    void this.follow(settings, "mesh_timers", async (report) => {
      const { Tuner } = await import("../mesh-timers/tuner.ts");
      return new Tuner(this.session, report);
    });
  }

  private async follow(
    settings: CurrentSettings,
    type: string,
    load: (report: Report) => Promise<Feature>,
  ): Promise<void> {
    const { files, log } = this.session.world;
    const read = (): string => files.read(HOMES.belay.path) ?? "";
    try {
      if (!this.features.has(type)) {
        if (!new RegExp(`^[^#\\n]*\\b${type}\\b`, "m").test(read())) return;
        const loading = load((problems) => {
          this.reported.set(type, problems);
          this.problemsChanged();
        });
        this.features.set(type, loading);
        loading.catch(() => this.features.delete(type));
      }
      (await this.features.get(type))?.configure(read());
    } catch (error) {
      // A damaged file is a problem of the settings already, and its last sound sections stay.
      if (!settings.damaged) log("error", `could not follow the ${type} settings: ${error}`);
    }
  }
}
