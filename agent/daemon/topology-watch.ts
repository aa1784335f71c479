import type { Problem } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { HOMES } from "../settings/settings.ts";
import type { TopologyReporter } from "../topology/reporter.ts";
import type { CurrentSettings } from "./current-settings.ts";

/** Loads topology reporting once the settings mention it, and hands it each new version of them. */
export class TopologyWatch {
  problems: readonly Problem[] = [];
  reporter: TopologyReporter | undefined;
  private readonly session: Session;
  private readonly problemsChanged: () => void;

  constructor(session: Session, problemsChanged: () => void) {
    this.session = session;
    this.problemsChanged = problemsChanged;
  }

  async settingsChanged(settings: CurrentSettings): Promise<void> {
    const { files, log } = this.session.world;
    const read = (): string => files.read(HOMES.belay.path) ?? "";
    try {
      if (!this.reporter && !/^[^#\n]*\btopology\b/m.test(read())) return;
      const { TopologyReporter } = await import("../topology/reporter.ts");
      this.reporter ??= new TopologyReporter(
        this.session,
        () => settings.value.controller,
        (problems) => {
          this.problems = problems;
          this.problemsChanged();
        },
      );
      this.reporter.configure(read());
    } catch (error) {
      // A damaged file is a problem of the settings already, and its last sound sections stay.
      if (!settings.damaged) log("error", `could not start reporting topologies: ${error}`);
    }
  }
}
