/** Stands at the controller: serves configurations, and judges what the router reports of them. */
import type { Controller, Exchange } from "../../lab/controller/controller.ts";
import { SECOND } from "../../lab/sim/simulation.ts";
import type { Configuration } from "./configurations.ts";
import type { Oracle } from "./oracle.ts";
import type { Excuse } from "./trial.ts";
import type { Verdict } from "./verdict.ts";

/** A report can cross a new configuration on its way, for as long as the slowest round trip. */
export const SLOWEST_LINK = 5 * SECOND;

/** The causes that a report may name only if such a fault met the change. */
const NEEDS_EXCUSE: ReadonlyMap<string, Excuse> = new Map([
  ["interrupted", "stop"],
  ["controller-busy", "link"],
]);

export class Witness {
  /** Answers to checksum requests, and all other requests but health samples. */
  polls = 0;
  others = 0;
  /** The last report, if it was about the configuration that is being served. */
  told: { readonly status: string; readonly isFinal: boolean } | undefined;
  readonly #controller: Controller;
  readonly #oracle: Oracle;
  readonly #verdict: Verdict;
  /** Oldest first, each with the time at which it was replaced. */
  readonly #saved: { readonly configuration: Configuration; until: number }[] = [];
  #downloaded: Configuration | undefined;
  #hasLied = false;

  constructor(controller: Controller, oracle: Oracle, verdict: Verdict) {
    this.#controller = controller;
    this.#oracle = oracle;
    this.#verdict = verdict;
    // Even a forced apply of the same configuration owes a report of its own.
    oracle.onApplied = (): void => {
      this.told = undefined;
    };
  }

  get current(): Configuration {
    return this.#saved[this.#saved.length - 1].configuration;
  }

  serve(configuration: Configuration, now: number): void {
    const last = this.#saved.at(-1);
    if (last) last.until = now;
    this.#saved.push({ configuration, until: Infinity });
    this.#oracle.served.set(configuration.checksum, configuration);
    this.#controller.serve(configuration.archive);
    this.told = undefined;
    this.#verdict.note(`changes: ${configuration.kind}`, configuration.checksum);
  }

  hear({ name, at, outcome }: Exchange): void {
    if (name === "monitoring") return;
    this.#oracle.look();
    const reply = typeof outcome === "string" ? undefined : outcome;
    const isAnswered = reply?.status === 200 && "x-openwisp-controller" in reply.headers;
    if (name === "checksum" && isAnswered) {
      this.polls++;
      this.#hasLied ||= `${reply.body}` !== this.current.checksum;
      this.#oracle.reached();
    } else this.others++;
    if (name === "download-config" && isAnswered) this.#downloaded = this.current;
    for (const { status, reason } of this.#controller.reports.splice(0)) {
      this.#judge(status, reason ?? "", at);
    }
  }

  #judge(status: string, reason: string, now: number): void {
    const code = /\[([a-z-]+)\]$/.exec(reason)?.[1] ?? "";
    this.#verdict.note(`reports: ${status} ${code}`.trimEnd(), reason);
    const subjects = this.#saved
      .filter(({ until }) => until >= now - SLOWEST_LINK)
      .map(({ configuration }) => configuration)
      .filter((each) =>
        status === "applied" ? each === this.#oracle.model.sent : this.#failedWith(each, code),
      );
    this.#verdict.demand("reports", subjects.length > 0, `"${status}" is untrue. ${reason}`);
    const isCurrent = subjects.includes(this.current) && this.#downloaded === this.current;
    this.told = isCurrent ? { status, isFinal: !/will be tried again/.test(reason) } : undefined;
  }

  #failedWith(configuration: Configuration, code: string): boolean {
    if (code === "checksum-mismatch") return this.#hasLied;
    if (code === "no-space") return this.#oracle.excusedUntil.has("flash");
    if (configuration.kind === "faulty") return code === configuration.code;
    const excuses = this.#oracle.undone.get(configuration);
    const needed = NEEDS_EXCUSE.get(code);
    return excuses !== undefined && (needed ? excuses.has(needed) : code === "lockout");
  }
}
