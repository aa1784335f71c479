/** One run of the real agent on the simulated router, and what the outside world learns from it. */
import type { Notice } from "../../../agent/daemon/notice.ts";
import { readNote } from "../../../agent/store/run-folder.ts";
import type { Device } from "../../lab/controller/device.ts";
import type { SimDisk } from "../../lab/sim/disk.ts";
import { KEEP_ALL } from "../../lab/sim/fate.ts";
import type { Tree } from "../../lab/sim/flash.ts";
import type { SimRouter } from "../../lab/sim/router.ts";
import { MINUTE, SECOND, Simulation } from "../../lab/sim/simulation.ts";
import { StaticSite, staticSettings } from "../../lab/static-site.ts";
import type { Kind } from "./kind.ts";

/** What has happened outside the router, which no power cut takes back. */
export interface Facts {
  /** The controller has answered through the new files, or a person has said to keep them. */
  proven: boolean;
  /** The controller or a person has been told that the change is in. */
  promised: boolean;
  /** The agent has finished with the change, undisturbed. */
  rested: boolean;
  /** A person has been told that openwisp-config can start, and belay has not run since. */
  handedBack: boolean;
}

export interface Start {
  readonly disk: SimDisk;
  /** As the controller has them. */
  readonly devices: readonly Device[];
  readonly facts: Readonly<Facts>;
  /** Counts the boots, so that each gets an id of its own. */
  readonly boots: number;
}

const PATIENCE = 30 * MINUTE;

const WEB_HOST = "www.example";

function addSite(sim: Simulation, document: string): StaticSite {
  const site = new StaticSite();
  site.publish("/router.json", document);
  sim.sites.set(WEB_HOST, { server: site, validFrom: 0 });
  return site;
}

export class Scene {
  readonly kind: Kind;
  readonly sim: Simulation;
  readonly router: SimRouter;
  readonly facts: Facts;
  readonly boots: number;
  /** Only for a signed kind. */
  readonly site: StaticSite | undefined;

  /** The router is on, and nothing runs yet. */
  constructor(kind: Kind, { disk, devices, facts, boots }: Start) {
    this.kind = kind;
    this.facts = { ...facts };
    this.boots = boots + 1;
    this.sim = new Simulation({ seed: this.boots, serve: kind.to });
    this.sim.controller.devices.push(...devices.map((device) => ({ ...device })));
    this.site = kind.signed && addSite(this.sim, kind.signed.to);
    this.router = this.sim.addRouter({ disk });
    this.router.respawn = true;
    this.router.powerOn();
    kind.equip?.(this.router);
  }

  /** The flash as programs see it. */
  get tree(): Tree {
    return this.router.disk.survivors(KEEP_ALL);
  }

  /** The rest of the boot, after `belay recover`. */
  async startUp(): Promise<void> {
    this.facts.handedBack = false;
    this.router.startServices();
    this.router.startDaemon();
    await this.sim.pass(0);
  }

  /** Whether the living daemon is between two rounds, and has had one. */
  get isBetweenRounds(): boolean {
    const { disk, daemon } = this.router;
    const { pid, begun, ended } = readNote<Notice>(disk, "daemon") ?? {};
    return daemon.running && pid === daemon.pid && Boolean(ended) && begun === ended;
  }

  /** Whether the source's configuration has been fetched on this boot. */
  get hasDownloaded(): boolean {
    return (this.site?.answers ?? this.sim.controller.requestsFor("download-config")).length > 0;
  }

  /** How the daemon's latest round ended. */
  get outcome(): string | undefined {
    return readNote<Notice>(this.router.disk, "daemon")?.result?.outcome;
  }

  /** Waits until the controller has the outcome, and then for one more round. */
  async settle(): Promise<void> {
    const { sim, router, kind } = this;
    if (kind.signed) {
      const isIdle = (): boolean =>
        this.outcome === "unchanged" && router.phase === "idle" && this.isBetweenRounds;
      return void (await sim.until("an idle poll", isIdle, PATIENCE));
    }
    const { controller } = sim;
    const isDone = (): boolean =>
      controller.devices[0]?.status === (kind.report ?? "applied") &&
      router.phase === "idle" &&
      this.isBetweenRounds;
    await sim.until("the controller to hear the outcome", isDone, PATIENCE);
    // An inconclusive failure is tried again, and only a round without a download shows the end.
    for (let rounds = 0, seen = -1; seen !== controller.requestsFor("download-config").length; ) {
      if (++rounds > 5) throw new Error("the configuration is fetched over and over");
      seen = controller.requestsFor("download-config").length;
      await this.anotherRound(isDone);
    }
  }

  private async anotherRound(isDone: () => boolean): Promise<void> {
    const { sim } = this;
    const before = sim.controller.requests.length;
    await sim.pass(RETRY_AFTER * SECOND);
    await sim.until("a round", () => sim.controller.requests.length > before && isDone(), PATIENCE);
  }
}

const RETRY_AFTER = 60;
/** Short waits and no health samples: neither alters what is written, and both save CPU. */
const SETTINGS = {
  belay: { confirm_timeout: 8, retry_after: RETRY_AFTER },
  monitoring: { bootup_delay: 2_000_000 },
};

/** The router and the controller just before the change. What was not synced is still not. */
export async function prepare(kind: Kind): Promise<Start> {
  const sim = kind.inherit?.(SETTINGS) ?? new Simulation({ seed: 0, serve: kind.from });
  const router = kind.inherit ? sim.router : sim.addRouter(SETTINGS);
  if (kind.signed) {
    addSite(sim, kind.signed.from);
    const files = staticSettings(`https://${WEB_HOST}/router.json`, SETTINGS.belay);
    for (const [path, text] of Object.entries(files)) router.disk.put(path, text);
    router.boot();
    await sim.until("the first document", () => router.log().includes("is confirmed"));
    await sim.pass(2 * SECOND);
  } else if (kind.from && !kind.inherit) {
    router.boot();
    await sim.nextReport();
    await sim.pass(2 * SECOND);
  }
  await kind.prepare?.(sim);
  sim.controller.serve(kind.to);
  const facts = { proven: false, promised: false, rested: false, handedBack: false };
  return { disk: router.disk.clone(), devices: sim.controller.devices, facts, boots: 0 };
}
