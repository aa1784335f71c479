/** Sets this router's mesh timers again and again, beside the daemon's other work. */
import type { FromSchema } from "json-schema-to-ts";
import { backoff, jitter } from "../net/backoff.ts";
import { explainError } from "../problems/explain.ts";
import type { Problem } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { readOptions, withDefaults } from "../settings/read.ts";
import type { timersSchema } from "../settings/schemas.ts";
import { findSection } from "../settings/section.ts";
import { HOMES, type Home } from "../settings/settings.ts";
import { netjson } from "../topology/formats/json.ts";
import { olsr } from "../topology/formats/olsr.ts";
import { fetchText, type Reader } from "../topology/origins.ts";
import { readTopology } from "../topology/read.ts";
import { readPhase } from "../transaction/phase.ts";
import { Flag, sleep } from "../world/wait.ts";
import { adjust } from "./adjust.ts";
import { addBetweenness } from "./betweenness.ts";
import { DAEMONS } from "./daemons.ts";
import { factorsOf } from "./formula.ts";
import { graphOf } from "./graph.ts";
import { OPTIONS } from "./options.generated.js";

type Settings = FromSchema<typeof timersSchema>;

const HOME: Home = { path: HOMES.belay.path, type: "mesh_timers", name: "timers" };
const READABLE = { expected: "a NetworkGraph or olsrd's tables", formats: [netjson, olsr] };
/** The first pause after a failure, and the pause while a change is on trial. */
const SOON = 10_000;
/** Milliseconds of work between rests. A rest of 0 would end before the loop looked at sockets. */
const SLICE = 10;
const REST = 1;

function isSameDaemon(a: Settings, b: Settings): boolean {
  return a.protocol === b.protocol && a.host === b.host && a.port === b.port;
}

export class Tuner {
  private readonly session: Session;
  private readonly report: (problems: Problem[]) => void;
  private readonly reader: Reader;
  private readonly wake = new Flag();
  /** Undefined without a section, or with a bad one. */
  private settings: Settings | undefined;
  private faults: Problem[] = [];
  private failure: Problem[] = [];
  /** Names the daemon that is owed its starting timers once the section no longer names it. */
  private tuned: Settings | undefined;

  /** `report` hears all current problems. The work ends with the session. */
  constructor(session: Session, report: (problems: Problem[]) => void) {
    this.session = session;
    this.report = report;
    this.reader = { world: session.world, stop: session.stop, trust: { verify: true } };
    void this.repeat();
  }

  /** Takes the text of /etc/config/belay. A damaged one changes nothing. */
  configure(text: string): void {
    const { options, problem, damaged } = findSection(HOME, () => text);
    if (damaged) return;
    const { values, faults } = readOptions(OPTIONS.timers, options);
    if (options.size > 0 && !options.has("protocol")) faults.set("protocol", " is missing.");
    this.faults = problem ? [problem] : [];
    for (const [name, fault] of faults) {
      const message = `${HOME.path}: mesh timers: option ${name}${fault}`;
      this.faults.push({ code: "bad-settings", message });
    }
    const isUsable = values.protocol && faults.size === 0;
    const settings = isUsable ? withDefaults<Settings>(OPTIONS.timers, values) : undefined;
    if (JSON.stringify(settings) !== JSON.stringify(this.settings)) {
      this.settings = settings;
      this.sendNow();
    }
    this.publish();
  }

  sendNow(): void {
    this.wake.set();
  }

  private publish(): void {
    this.report([...this.faults, ...this.failure]);
  }

  private async repeat(): Promise<void> {
    const { world, stop } = this.session;
    let failures = 0;
    for (let pause = SOON; ; ) {
      await sleep(world.clock, pause, stop, this.wake);
      this.wake.take();
      if (stop.isSet) return;
      const interval = (this.settings?.interval ?? 86_400) * 1000;
      const failure: Problem[] = [];
      try {
        const isDone = await this.round();
        pause = jitter(isDone ? interval : Math.min(SOON, interval), world.random);
        if (!isDone) continue;
        failures = 0;
      } catch (error) {
        const problem = explainError(error);
        failure.push({ ...problem, message: `mesh timers: ${problem.message}` });
        pause = backoff({ first: SOON, cap: interval }, ++failures, world.random);
      }
      if (stop.isSet) return;
      const isNews = failure[0]?.message !== this.failure[0]?.message;
      this.failure = failure;
      if (isNews) this.publish();
      world.releaseMemory?.();
    }
  }

  /** False when it has been put off: during a change the mesh restarts, and may yet be undone. */
  private async round(): Promise<boolean> {
    const { world, stop } = this.session;
    const { clock } = world;
    const { settings, tuned } = this;
    const isStale = (): boolean => stop.isSet || settings !== this.settings;
    const isChanging = (): boolean => readPhase(world.files) === "unconfirmed";
    if (isChanging()) return false;
    if (tuned && !(settings && isSameDaemon(settings, tuned))) {
      this.tuned = undefined;
      await this.scale(tuned, [1, 1]).catch((error) => {
        // A daemon that another has replaced has most likely been stopped.
        if (!settings) throw error;
      });
    }
    if (!settings) return true;

    const { protocol, host, node, topology_url: url, topology_file: file } = settings;
    const daemon = DAEMONS[protocol];
    const origins =
      url || file ? [{ url, file }] : daemon.origins(host, settings.port ?? daemon.port);
    const graph = graphOf(
      await readTopology(this.reader, { ...READABLE, origins }),
      node,
      world.addresses().map(({ address }) => address),
    );
    const scores = new Float64Array(graph.links.length);
    let rested = clock.monotonic() - SLICE;
    for (const _ of addBetweenness(graph.links, scores)) {
      if (clock.monotonic() - rested < SLICE) continue;
      await sleep(clock, REST);
      if (isStale() || isChanging()) return false;
      rested = clock.monotonic();
    }
    const factors = factorsOf(graph, scores);
    this.tuned = settings;
    await this.scale(settings, factors);
    return true;
  }

  private scale({ protocol, host, port }: Settings, factors: number[]): Promise<void> {
    const daemon = DAEMONS[protocol];
    const ask = (line: string): Promise<string> =>
      fetchText(this.reader, { telnet: [host, port ?? daemon.port, line] }).catch(() => "");
    return adjust(this.session.world, protocol, daemon, ask, factors);
  }
}
