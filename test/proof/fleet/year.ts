/** One router's life from its first boot: each week a change, a storm, and the calm after it. */
import { createHash } from "node:crypto";
import { pick } from "../../lab/sim/random.ts";
import { HOUR, MINUTE, SECOND } from "../../lab/sim/simulation.ts";
import { HAZARDS } from "./hazards.ts";
import { HOTPLUG, Site } from "./site.ts";
import { Storm } from "./storm.ts";
import type { Counts, Invariant } from "./verdict.ts";

export const WEEKS = 52;
/** Four inconclusive tries, each with its countdown and its pause, fit into this. */
const CONVERGENCE = HOUR;
const SHELL_WEEKS = 0.15;
const UNSTIRRING = HAZARDS.filter(({ stirs }) => !stirs);

export interface YearOptions {
  readonly weeks?: number;
  /** Called at the start of each week, to spoil the world or the agent. */
  readonly sabotage?: (site: Site, week: number) => void;
}

export interface Year {
  readonly seed: number;
  readonly counts: Counts;
  /** Of every event and log line, with its time. */
  readonly digest: string;
  readonly failure?: {
    /** Absent when something threw. */
    readonly invariant: Invariant | undefined;
    readonly cause: string;
    /** The events and log lines of the week that failed. */
    readonly story: string;
  };
}

/** The same seed always gives the same year. */
export async function runYear(seed: number, options: YearOptions = {}): Promise<Year> {
  const site = new Site(seed);
  const { verdict } = site;
  const hash = createHash("sha256");
  const result = (): Year => ({ seed, counts: verdict.counts, digest: hash.digest("hex") });
  for (let week = 1; week <= (options.weeks ?? WEEKS); week++) {
    try {
      if (week === 1) site.boot();
      chooseUplink(site);
      options.sabotage?.(site, week);
      await runWeek(site);
      hash.update(takeRecords(site));
    } catch (error) {
      const { violation } = verdict;
      const cause = `Seed ${seed}, week ${week}: ${violation?.message ?? (error as Error).stack}`;
      return {
        ...result(),
        failure: { invariant: violation?.invariant, cause, story: storyOf(site) },
      };
    }
  }
  return result();
}

/** Cable, Wi-Fi, mesh or LTE: how long the old link lives on, and the new one takes. */
function chooseUplink({ router, random }: Site): void {
  router.netifd.dropDelay = pick(random, [0, 0, 2]) * SECOND;
  router.netifd.returnDelay = pick(random, [0, 0, 1, 3, 20, 90]) * SECOND;
  router.link.outage = pick(random, ["refuse", "black-hole"]);
}

async function runWeek(site: Site): Promise<void> {
  const { sim, random, witness, oracle, operator } = site;
  const { sent } = oracle.model;
  const takesBack = sent && sent !== witness.current && random() < 0.3;
  witness.serve(takesBack ? sent : operator.next(), sim.now);
  if (random() < 0.7) site.daemon?.signal("SIGUSR1");
  await weather(site);
  if (random() < SHELL_WEEKS) await workAtTheShell(site);
  site.administrator.reviewStaged();
  await idle(site);
  site.checkWords(storyOf(site));
  await site.wait(0);
}

async function workAtTheShell(site: Site): Promise<void> {
  site.administrator.makeChange();
  await weather(site);
}

/** Sees a change through a storm, and to rest. */
async function weather(site: Site): Promise<void> {
  const { witness, verdict } = site;
  const storm = new Storm(site);
  storm.gather();
  await site.wait(HOUR, () => storm.isOver);
  await converge(site);
  if (witness.current.kind === "good" && witness.told?.status === "error") {
    // A fault that lasted just as long as the trial cannot be told from a lockout.
    verdict.note("outcomes: good change given up until forced");
    witness.told = undefined;
    site.run(["sync", "--force"]);
    await converge(site);
  }
  checkOutcome(site);
}

/** Unaided, the router must tell the controller its last word, and then do no more than poll. */
async function converge(site: Site): Promise<void> {
  const { sim, witness, oracle, verdict } = site;
  const end = sim.now + CONVERGENCE;
  const isTold = (): boolean => witness.told?.isFinal === true && !oracle.trial;
  const activity = (): number => witness.others + oracle.trials;
  while (sim.now < end && (await site.wait(end - sim.now, isTold))) {
    const { polls } = witness;
    const before = activity();
    if (!(await site.wait(end - sim.now, () => witness.polls > polls))) break;
    await site.wait(10 * SECOND);
    if (isTold() && activity() === before && witness.polls === polls + 1) return;
  }
  verdict.demand("convergence", false, "an hour after the last fault, the router has not settled");
  await site.wait(0);
}

function checkOutcome({ sim, router, witness, oracle, verdict }: Site): void {
  oracle.audit("at rest");
  const { devices } = sim.controller;
  const status = witness.current.kind === "good" ? "applied" : "error";
  const demand = verdict.demand.bind(verdict, "convergence");
  demand(devices.length === 1, `the router registered as ${devices.length} devices`);
  demand(devices[0].status === status, `the controller shows ${devices[0].status}`);
  demand(router.phase === "idle", "a transaction has left files behind");
  const running = router.disk.read("/proc/sys/kernel/hostname")?.trim();
  const saved = oracle.facts.get("system.@system[].hostname");
  demand(running === saved, `the host name is ${running}, but ${saved} on flash`);
}

/** A few minutes stand for the rest of the week, with a fault that changes nothing in some. */
async function idle(site: Site): Promise<void> {
  const { router, random, verdict, witness } = site;
  router.disk.syncAll();
  const [writes, runs] = [router.disk.flashWrites, router.programs.runs.length];
  const storm = new Storm(site);
  if (random() < 0.3) storm.strike(pick(random, UNSTIRRING), 5 * MINUTE);
  await site.wait(HOUR, () => storm.isOver);
  const { polls } = witness;
  const hasPolled = await site.wait(CONVERGENCE, () => witness.polls > polls);
  await site.wait(SECOND);
  verdict.demand("convergence", hasPolled, "the router has stopped polling");
  verdict.demand("idle", router.disk.flashWrites === writes, "an idle router wrote to flash");
  const started = router.programs.runs.slice(runs).find(({ line }) => !line.startsWith(HOTPLUG));
  verdict.demand("idle", !started, `an idle router started ${started?.line}`);
}

/** This week's events and log lines, in order. */
function storyOf({ router, verdict }: Site): string {
  const lines = [...verdict.story, ...router.log().split("\n").filter(Boolean)];
  return lines.sort((a, b) => Number.parseFloat(a) - Number.parseFloat(b)).join("\n");
}

function takeRecords(site: Site): string {
  const story = storyOf(site);
  site.verdict.story.length = 0;
  site.router.logLines.length = 0;
  return story;
}
