import { logLine } from "../problems/explain.ts";
import type { Problem } from "../problems/problem.ts";
import type { Log } from "../world/world.ts";

/** Timings and ports differ from try to try without making a new problem. */
function identify({ code, message }: Problem): string {
  return `${code} ${message.replace(/\(.*\)/, (detail) => detail.replace(/\d+/g, ""))}`;
}

/** Logs a problem when it appears and when it goes, so that a long outage fills no log. */
export class ProblemLog {
  private readonly log: Log;
  private known = new Map<string, Problem>();

  constructor(log: Log) {
    this.log = log;
  }

  update(problems: readonly Problem[]): void {
    if (problems.length === 0 && this.known.size === 0) return;
    const current = new Map(problems.map((problem) => [identify(problem), problem]));
    for (const [id, problem] of current) {
      if (!this.known.has(id)) this.log("error", logLine(problem));
    }
    const codes = new Set(problems.map((problem) => problem.code));
    for (const code of new Set([...this.known.values()].map((problem) => problem.code))) {
      if (!codes.has(code)) this.log("info", `no longer a problem: ${code}`);
    }
    this.known = current;
  }
}
