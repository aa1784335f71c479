/** Reads and posts each topology on its own interval, beside the daemon's other work. */
import { backoff, jitter, obeying } from "../net/backoff.ts";
import { explainError } from "../problems/explain.ts";
import type { Problem } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { trustOf } from "../settings/read.ts";
import type { ControllerSettings } from "../settings/settings.ts";
import { readPhase } from "../transaction/phase.ts";
import { Flag, sleep, unless } from "../world/wait.ts";
import { type Outcome, post } from "./post.ts";
import { readTopology } from "./read.ts";
import { readSections, type Topology } from "./sections.ts";

/** The first pause after a failure, and the pause while a change is on trial. */
const SOON = 10_000;

interface Job {
  readonly stop: Flag;
  readonly wake: Flag;
  problem?: Problem | undefined;
}

export class TopologyReporter {
  private readonly session: Session;
  private readonly controller: () => ControllerSettings;
  private readonly report: (problems: Problem[]) => void;
  /** By all that their sections say, so that an edit restarts only the job it touches. */
  private jobs = new Map<string, Job>();
  private sectionProblems: Problem[] = [];

  /** `report` hears all current problems whenever they change. Jobs end with the session. */
  constructor(
    session: Session,
    controller: () => ControllerSettings,
    report: (problems: Problem[]) => void,
  ) {
    this.session = session;
    this.controller = controller;
    this.report = report;
  }

  /** Takes the text of /etc/config/belay. Throws, and changes nothing, if that is damaged. */
  configure(text: string): void {
    const { topologies, problems } = readSections(text);
    const jobs = new Map<string, Job>();
    for (const topology of topologies) {
      const identity = JSON.stringify(topology);
      const job = this.jobs.get(identity) ?? this.start(topology);
      // The new settings may be the cure.
      if (job.problem) job.wake.set();
      jobs.set(identity, job);
    }
    for (const [identity, job] of this.jobs) if (!jobs.has(identity)) job.stop.set();
    this.jobs = jobs;
    this.sectionProblems = problems;
    this.publish();
  }

  /** Only a `Retry-After` can hold a topology back. */
  sendNow(): void {
    for (const job of this.jobs.values()) job.wake.set();
  }

  private publish(): void {
    const failures = [...this.jobs.values()].flatMap((job) => job.problem ?? []);
    this.report([...this.sectionProblems, ...failures]);
  }

  private start(topology: Topology): Job {
    const job = { stop: new Flag(), wake: new Flag() };
    void this.repeat(topology, job).finally(this.session.stop.watch(() => job.stop.set()));
    return job;
  }

  private async repeat(topology: Topology, job: Job): Promise<void> {
    const { world } = this.session;
    const { clock, random } = world;
    const interval = topology.interval * 1000;
    const retries = { first: SOON, cap: interval };
    let pause = Math.min(interval, this.controller().bootup_delay * 1000) * random();
    let failures = 0;
    for (;;) {
      await sleep(clock, pause, job.stop, job.wake);
      if (job.stop.isSet) return;
      job.wake.take();
      const outcome = await this.attempt(topology, job.stop).catch(
        (error): Outcome => ({ problem: explainError(error) }),
      );
      if (job.stop.isSet) return;
      pause = jitter(Math.min(SOON, interval), random);
      if (!outcome) continue;

      const { problem } = outcome;
      const before = job.problem?.message;
      job.problem = problem && {
        ...problem,
        message: `topology ${topology.name}: ${problem.message}`,
      };
      if (job.problem?.message !== before) this.publish();
      failures = problem ? failures + 1 : 0;
      pause = problem ? backoff(retries, failures, random) : jitter(interval, random);
      world.releaseMemory?.();
      const hold = obeying(outcome.retryAfter, 0, random);
      await sleep(clock, hold, job.stop);
      pause -= hold;
    }
  }

  /**
   * Undefined when this is no time for it. During a change, services restart and give half a
   * picture, the settings may yet be undone, and the processor belongs to the rollback.
   */
  private async attempt(topology: Topology, stop: Flag): Promise<Outcome | undefined> {
    const { world } = this.session;
    const isChanging = (): boolean => readPhase(world.files) === "unconfirmed";
    const controller = this.controller();
    if (!controller.url || isChanging()) return undefined;
    const reader = { world, trust: trustOf(controller), stop };
    const text = await readTopology(reader, topology.type, topology.origins);
    if (stop.isSet || isChanging()) return undefined;
    return unless(stop, post(world, controller, topology, text));
  }
}
