/**
 * Puts one kind of change through power cuts, kills and disk faults.
 *
 * A run is not really cut. At each of its operations a hook works out what a cut would leave under
 * each fate, and every state not seen before is later booted in a run of its own.
 */
import { SimDisk } from "../../lab/sim/disk.ts";
import { KEEP_ALL, KEEP_NAMES, LOSE_ALL } from "../../lab/sim/fate.ts";
import type { Tree } from "../../lab/sim/flash.ts";
import type { DiskHook, Operation } from "../../lab/sim/process-files.ts";
import { type Random, seeded } from "../../lab/sim/random.ts";
import { Judge } from "./judge.ts";
import type { Kind } from "./kind.ts";
import { type Mishap, mishapsAt } from "./mishaps.ts";
import { prepare, Scene, type Start } from "./scene.ts";
import { fatesOf, fingerprint } from "./states.ts";

/** The shares of the cases that are run. Every first cut always is. */
export interface Shares {
  readonly recoveryCuts: number;
  readonly kills: number;
  readonly faults: number;
  /** Of the kills and faults that are run: those after which the power is also cut, everywhere. */
  readonly compound: number;
}

export interface Options extends Shares {
  readonly seed: number;
  /** Is on the disk in every run but the one that shows what the change should do. */
  readonly hook?: DiskHook;
  /** Narrows the kills and faults to those at a sync. */
  readonly onlyAtSyncs?: boolean;
  /** Hears of each broken promise, and the search goes on. */
  broken?(story: string): void;
}

export interface Counts {
  /** Of an undisturbed run. */
  operations: number;
  /** Distinct states that were booted: after one cut, after a second, and after a mishap and a cut. */
  firstCuts: number;
  recoveryCuts: number;
  compound: number;
  kills: number;
  faults: number;
}

export class BrokenPromise extends Error {}

interface Cut extends Omit<Start, "disk"> {
  readonly tree: Tree;
  readonly story: string;
}

/** Shows what the change should do. */
export async function runUndisturbed(kind: Kind, start: Start, hook?: DiskHook): Promise<Scene> {
  const scene = new Scene(kind, { ...start, disk: start.disk.clone() });
  if (hook) scene.router.hooks.add(hook);
  await scene.startUp();
  await kind.act?.(scene);
  await scene.settle();
  kind.verify(scene.router);
  return scene;
}

export class Explorer {
  readonly counts: Counts = {
    operations: 0,
    firstCuts: 0,
    recoveryCuts: 0,
    compound: 0,
    kills: 0,
    faults: 0,
  };
  readonly #kind: Kind;
  readonly #options: Options;
  readonly #start: Start;
  readonly #base: Tree;
  readonly #judge: Judge;
  readonly #random: Random;
  /** Fingerprints: of disks with their unsynced parts, of cuts, and of what was run to the end. */
  readonly #seen = new Set<string>();
  readonly #mishaps: Mishap[] = [];

  private constructor(kind: Kind, options: Options, start: Start, after: Tree) {
    this.#kind = kind;
    this.#options = options;
    this.#start = start;
    this.#base = start.disk.survivors(KEEP_ALL);
    this.#judge = new Judge(this.#base, after, !kind.from);
    this.#random = seeded(options.seed);
  }

  /** Unless `broken` is given, throws BrokenPromise with the story that led to it. */
  static async explore(kind: Kind, options: Options): Promise<Counts> {
    const start = await prepare(kind);
    const model = await runUndisturbed(kind, start);
    const explorer = new Explorer(kind, options, start, model.tree);
    await explorer.#runAll();
    return explorer.counts;
  }

  async #runAll(): Promise<void> {
    const { counts } = this;
    const first: Cut[] = [];
    const second: Cut[] = [];
    await this.#change(first);
    for (const cut of first) {
      counts.firstCuts++;
      await this.#boot(cut, this.#options.recoveryCuts > 0 ? second : undefined);
    }
    for (const cut of second.filter(() => this.#draws("recoveryCuts"))) {
      counts.recoveryCuts++;
      await this.#boot(cut);
    }
    for (const mishap of this.#mishaps.filter(({ sort }) => this.#draws(sort))) {
      counts[mishap.sort]++;
      const cuts: Cut[] = [];
      await this.#change(this.#draws("compound") ? cuts : undefined, mishap);
      counts.compound += cuts.length;
      for (const cut of cuts) await this.#boot(cut);
    }
  }

  #draws(share: keyof Shares): boolean {
    return this.#random() < this.#options[share];
  }

  /** Runs the change to its end. Adds to `cuts` those that could have come, after the mishap if any. */
  async #change(cuts: Cut[] | undefined, mishap?: Mishap): Promise<void> {
    const story = mishap?.story ?? "the change begins";
    await this.#play({ ...this.#start, disk: this.#start.disk.clone() }, story, async (scene) => {
      await scene.startUp();
      const course = mishap?.strike(scene);
      if (!mishap) this.#listMishaps(scene);
      if (cuts) this.#watch(scene, story, cuts, () => course?.hasStruck ?? true);
      await scene.kind.act?.(scene);
      await course?.outlast();
      await scene.settle();
      this.#judge.checkEnd(scene);
      scene.facts.rested = !mishap;
      if (cuts) this.#collect(scene, `${story}; the power fails at rest`, cuts);
    });
  }

  #listMishaps(scene: Scene): void {
    let moment = "";
    let changes = 0;
    scene.router.hooks.add((operation) => {
      // Between two changes to the disk at one instant, a kill has one and the same effect.
      const now = `${changes} ${scene.sim.now}`;
      if (!this.#options.onlyAtSyncs) this.#mishaps.push(...mishapsAt(operation, now !== moment));
      else if (operation.name === "sync") this.#mishaps.push(...mishapsAt(operation, true));
      moment = now;
      if (operation.changes) changes++;
      this.counts.operations++;
      return undefined;
    });
  }

  /** Boots after a cut, and adds to `cuts` those that could come during the recovery. */
  async #boot({ tree, story, ...start }: Cut, cuts?: Cut[]): Promise<void> {
    await this.#play({ ...start, disk: new SimDisk(tree) }, story, async (scene) => {
      const { router } = scene;
      // Trying the change again is no part of the recovery, and has been cut already.
      const isRecovering = (): boolean => !scene.hasDownloaded;
      if (cuts) this.#watch(scene, story, cuts, isRecovering);
      const { code, stderr } = await router.belay("recover");
      if (code !== 0) throw new Error(`belay recover failed: ${stderr}`);
      this.#judge.checkWhole(scene);
      const state = cuts ? this.#unsyncedState(scene) : fingerprint(scene.tree, this.#base);
      if (!this.#isNews(scene, `recovered ${state}`)) return;
      await scene.startUp();
      await scene.settle();
      this.#judge.checkEnd(scene);
    });
  }

  async #play(start: Start, story: string, run: (scene: Scene) => Promise<void>): Promise<void> {
    const scene = new Scene(this.#kind, start);
    const complaints: string[] = [];
    this.#judge.listen(scene, complaints);
    if (this.#options.hook) scene.router.hooks.add(this.#options.hook);
    await run(scene).catch((error: Error) => complaints.push(error.message));
    if (complaints.length === 0) return;
    const log = scene.router.log().split("\n").slice(-30).join("\n");
    const account = `${this.#kind.name}: ${story}: ${complaints[0]}\n${log}`;
    if (!this.#options.broken) throw new BrokenPromise(account);
    this.#options.broken(account);
  }

  #watch(scene: Scene, story: string, cuts: Cut[], isWanted: () => boolean): void {
    let isStale = true;
    let requests = 0;
    let facts = "";
    scene.router.hooks.add(({ name, path, onFlash, changes }: Operation) => {
      const known = Object.values(scene.facts).join();
      isStale ||= requests !== scene.sim.controller.requests.length || known !== facts;
      if (isStale && isWanted()) {
        this.#collect(scene, `${story}; the power fails before ${name} ${path}`, cuts);
        isStale = false;
        requests = scene.sim.controller.requests.length;
        facts = known;
      }
      isStale ||= onFlash && changes;
      return undefined;
    });
  }

  /** Adds what a cut at this instant could leave. */
  #collect(scene: Scene, story: string, cuts: Cut[]): void {
    if (!this.#isNews(scene, `disk ${this.#unsyncedState(scene)}`)) return;
    const { disk } = scene.router;
    const devices = scene.sim.controller.devices.map((device) => ({ ...device }));
    const outside = { devices, facts: { ...scene.facts }, boots: scene.boots };
    for (const [name, fate] of fatesOf(disk, this.#random)) {
      const tree = disk.survivors(fate);
      if (!this.#isNews(scene, `cut ${fingerprint(tree, this.#base)}`)) continue;
      cuts.push({ ...outside, tree, story: `${story} (${name})` });
    }
  }

  #unsyncedState({ router: { disk } }: Scene): string {
    const trees = [LOSE_ALL, KEEP_ALL].map((fate) => fingerprint(disk.survivors(fate), this.#base));
    const unsyncedData = fingerprint(disk.survivors(KEEP_NAMES), this.#base);
    return [...trees, unsyncedData, ...disk.unsyncedEntries()].join("|");
  }

  /** True once for each state of the disk together with what is known outside. */
  #isNews({ sim, facts }: Scene, state: string): boolean {
    const devices = sim.controller.devices.map(({ key, status }) => `${key} ${status}`);
    const key = `${Object.values(facts)} ${devices} ${state}`;
    return this.#seen.size < this.#seen.add(key).size;
  }
}
