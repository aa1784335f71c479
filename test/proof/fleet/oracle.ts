/**
 * Judges the flash whenever a process has changed it: promises 1 to 4, and the deadline. From the
 * agent it takes only claims: that a change is on trial, and whether it was kept.
 */
import { JOURNAL, NEXT_RECORD } from "../../../agent/store/paths.ts";
import { readHead } from "../../../agent/store/record.ts";
import { parseJournal } from "../../../agent/transaction/journal.ts";
import type { Operation } from "../../lab/sim/process-files.ts";
import type { SimRouter } from "../../lab/sim/router.ts";
import type { Configuration } from "./configurations.ts";
import { AGENT_PATHS, differingKeys, type Facts, factReader } from "./facts.ts";
import { type Edit, edited, expected, type Model } from "./model.ts";
import { type Excuse, ifKept, ifUndone, isOnTime, mayStay, type Trial } from "./trial.ts";
import type { Verdict } from "./verdict.ts";

export class Oracle {
  model: Model;
  generation = 0;
  /** How many trials have begun. */
  trials = 0;
  trial: Trial | undefined;
  /** All that the controller has served, by checksum. */
  readonly served = new Map<string, Configuration>();
  /** Every excuse that the undone trials of a configuration had. */
  readonly undone = new Map<Configuration, Set<Excuse>>();
  /** When a fault of each kind was last at work; Infinity while one is. */
  readonly excusedUntil = new Map<Excuse, number>();
  /** What the router held at each generation that history has surely kept. */
  readonly generations = new Map<number, Facts>();
  /** Says what a change made at the shell consists of, as it begins. */
  localContent: (source: string) => Edit[] = () => [];
  /** Hears that a change from the controller has been kept. */
  onApplied: () => void = () => {};
  readonly #router: SimRouter;
  readonly #verdict: Verdict;
  readonly #readFacts: () => Facts;
  #facts: Facts | undefined;

  #isDue = false;
  #lastDeath = -Infinity;
  /** The processes that were killed or told to stop on this boot. */
  readonly #stopped = new Set<number>();
  /** The writer of the latest journal, and the command that started it. */
  #authors: number[] = [];

  constructor(router: SimRouter, verdict: Verdict) {
    this.#router = router;
    this.#verdict = verdict;
    this.#readFacts = factReader(router.disk);
    this.model = { own: this.facts, sent: undefined, drift: new Map() };
    router.hooks.addForFlashChanges((operation) => void this.#beforeOperation(operation));
  }

  get facts(): Facts {
    this.#facts ??= this.#readFacts();
    return this.#facts;
  }

  /** Gives the way to say that the fault is over. */
  excuse(kind: Excuse): () => void {
    this.trial?.excuses.add(kind);
    this.excusedUntil.set(kind, Infinity);
    return () => void this.excusedUntil.set(kind, this.#now);
  }

  /** The power went or came. */
  interrupted(): void {
    this.#stopped.clear();
    this.excuse("stop")();
    this.#noteDeath();
  }

  /** A process was killed or told to stop. That excuses only a change that depends on it. */
  stopped(pid: number): void {
    this.#stopped.add(pid);
    if (this.trial?.parties.includes(pid)) this.trial.excuses.add("stop");
    this.#noteDeath();
  }

  /** Call once the edit is on flash. */
  edited(edit: Edit, as: "content" | "edits"): void {
    // Whatever is edited before a guarded command ends is part of its change.
    if (as === "content") this.trial?.content.push(...this.trial.edits.splice(0));
    if (this.trial) this.trial[as].push(edit);
    else this.model = edited(this.model, edit);
    this.#facts = undefined;
  }

  /** The controller itself has answered a checksum request. */
  reached(): void {
    if (this.trial && !this.trial.filesAreBack) this.trial.reached = true;
  }

  /** Catches up with what processes have done. */
  look(): void {
    if (!this.#isDue) return;
    this.#isDue = false;
    const { disk, phase } = this.#router;
    if (phase === "unconfirmed") {
      this.trial ??= this.#open();
      this.#follow(this.trial);
    } else if (!disk.unsyncedEntries().some((entry) => entry.includes(NEXT_RECORD))) {
      // Until the decision is synced, a power cut can take it back.
      this.#atRest();
    }
  }

  /** Reads everything afresh, when no change may be on trial. */
  audit(moment: string): void {
    this.#facts = undefined;
    this.#isDue = true;
    this.look();
    const isOpen = this.#router.phase === "unconfirmed";
    this.#verdict.demand("confirmed", !isOpen, `a change is still unconfirmed ${moment}`);
  }

  get #now(): number {
    return this.#router.clock.monotonic();
  }

  #noteDeath(): void {
    this.#lastDeath = this.#now;
    this.generations.delete(this.generation);
    this.#facts = undefined;
    this.#lookSoon();
  }

  #lookSoon(): void {
    if (!this.#isDue) this.#router.clock.after(0, () => this.look());
    this.#isDue = true;
  }

  #beforeOperation({ name, pid, path: from, to: path = from }: Operation): void {
    this.#lookSoon();
    if (name === "rename" && path === JOURNAL)
      this.#authors = [pid, this.#router.processes.get(pid)?.parent ?? pid];
    if (name === "sync" || AGENT_PATHS.some((folder) => path.startsWith(folder))) return;
    this.#facts = undefined;
    const isRegistration = !this.model.sent && path.includes("openwisp");
    const isJournalled = isRegistration || this.#router.phase === "unconfirmed";
    this.#verdict.demand("checked", isJournalled, `${path} was touched outside a transaction`);
  }

  #open(): Trial {
    const { origin, saved } = parseJournal(this.#router.disk.read(JOURNAL) ?? "");
    const configuration = this.served.get(origin.source === "controller" ? origin.checksum : "");
    const isSound = origin.source !== "controller" || (configuration && !configuration.code);
    this.#verdict.demand("checked", isSound, "a faulty archive was written");
    this.trials++;
    const atWork = [...this.excusedUntil].filter(([, until]) => until >= this.#now);
    const excuses = new Set(atWork.map(([kind]) => kind));
    if (this.#authors.some((pid) => this.#stopped.has(pid))) excuses.add("stop");
    return {
      source: origin.source,
      configuration,
      content: configuration ? [] : this.localContent(origin.source),
      began: this.#now,
      saved: saved.map(({ path }) => path),
      excuses,
      parties: [...this.#authors],
      edits: [],
      reached: false,
      filesAreBack: false,
    };
  }

  #follow(trial: Trial): void {
    const kept = ifKept(this.model, trial);
    if (!trial.filesAreBack && this.#differences(kept).length === 0) return;
    const isOld = this.#differences(ifUndone(this.model, trial, this.facts)).length === 0;
    if (isOld) this.#checkDeadline(trial);
    // A process that dies while it writes leaves a mixture, for the recovery to undo.
    else if (!trial.excuses.has("stop")) this.#compare(kept, trial);
  }

  #checkDeadline(trial: Trial): void {
    if (trial.filesAreBack) return;
    trial.filesAreBack = true;
    const message = `a change was undone after ${(this.#now - trial.began) / 1000} s`;
    this.#verdict.demand("deadline", isOnTime(trial, this.#now, this.#lastDeath), message);
  }

  #atRest(): void {
    const { trial } = this;
    const head = readHead(this.#router.disk);
    if (trial && head.generation > this.generation) this.#keep(trial, head.generation);
    else if (trial) this.#undo(trial);
    this.trial = undefined;
    this.generation = head.generation;
    this.#compare(this.model, trial);
    const isRecorded = head.applied?.checksum === this.model.sent?.checksum;
    this.#verdict.demand("whole", isRecorded, "the record names another configuration");
  }

  #keep(trial: Trial, generation: number): void {
    this.#verdict.demand("confirmed", mayStay(trial), "a change stayed without being confirmed");
    this.model = ifKept(this.model, trial);
    if (trial.configuration) this.onApplied();
    if (trial.excuses.size === 0) this.generations.set(generation, this.facts);
    this.#verdict.note(`outcomes: ${trial.source} change confirmed`);
  }

  #undo(trial: Trial): void {
    const { source, configuration, excuses, decision } = trial;
    this.#checkDeadline(trial);
    const deserved = decision === "rollback" || !mayStay({ ...trial, reached: true });
    const isFair = deserved || excuses.size > 0;
    this.#verdict.demand("convergence", isFair, "a good change was undone for no reason");
    if (configuration) {
      this.undone.set(
        configuration,
        new Set([...(this.undone.get(configuration) ?? []), ...excuses]),
      );
    }
    this.model = ifUndone(this.model, trial, this.facts);
    this.#verdict.note(`outcomes: ${source} change undone`);
  }

  #differences(model: Model): string[] {
    return differingKeys(expected(model), this.facts);
  }

  #compare(model: Model, trial: Trial | undefined): void {
    const keys = this.#differences(model);
    if (keys.length === 0) return;
    const wanted = expected(model);
    const isManaged = (key: string): boolean | undefined =>
      model.sent?.facts.has(key) || trial?.configuration?.facts.has(key);
    const shown = keys
      .slice(0, 4)
      .map((key) => `${key} is ${this.facts.get(key)}, not ${wanted.get(key)}`);
    this.#verdict.demand(keys.some(isManaged) ? "whole" : "unmanaged", false, shown.join("; "));
  }
}
