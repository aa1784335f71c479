import {
  Controller,
  type ControllerOptions,
  type Report,
  type ServedFiles,
} from "../controller/controller.ts";
import { BASE } from "../lab.ts";
import { type AgentSettings, section } from "../router/settings.ts";
import { VirtualClock } from "../virtual-clock.ts";
import { SimDisk } from "./disk.ts";
import type { Site } from "./link.ts";
import { fork, type Random, seeded } from "./random.ts";
import { SimRouter } from "./router.ts";
import { STOCK_FLASH } from "./stock.ts";

export { faults } from "../controller/faults.ts";
export { BASE, hostname, LOCKOUT } from "../lab.ts";
export { section };

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;

const HOST = "controller.example";

export interface SimulationOptions extends Omit<ControllerOptions, "now"> {
  /** Decides everything that is left to chance. */
  readonly seed?: number;
  /** What the controller serves at first; `BASE` if unset. */
  readonly serve?: ServedFiles | Uint8Array;
}

/** Settings other than `url` and `shared_secret` are at their defaults unless given. */
export interface RouterOptions extends AgentSettings {
  /** Its flash, such as a clone of another's, in place of stock files and fresh settings. */
  readonly disk?: SimDisk;
  /** The same one gives the same MAC addresses. By default, its place in the fleet. */
  readonly serial?: number;
}

/** Any number of routers and one controller, on one virtual clock. Nothing needs closing. */
export class Simulation {
  readonly url = `https://${HOST}`;
  readonly seed: number;
  readonly clock = new VirtualClock();
  readonly random: Random;
  readonly controller: Controller;
  /** By host name. Any other name fails to resolve. */
  readonly sites = new Map<string, Site>();
  readonly routers: SimRouter[] = [];

  constructor({ seed = 1, serve = BASE, ...options }: SimulationOptions = {}) {
    this.seed = seed;
    this.random = seeded(seed);
    this.controller = new Controller({ ...options, now: () => this.now });
    this.controller.serve(serve);
    this.sites.set(HOST, { server: this.controller, validFrom: this.clock.wall() - 24 * HOUR });
  }

  /** Milliseconds since the simulation began. All records are dated so. */
  get now(): number {
    return this.clock.monotonic();
  }

  /** The first one. */
  get router(): SimRouter {
    return this.routers[0];
  }

  /** It is switched off until its `boot`. */
  addRouter(options: RouterOptions = {}): SimRouter {
    const { clock, sites } = this;
    const { disk = this.#freshDisk(options), serial = this.routers.length } = options;
    const router = new SimRouter({ clock, sites, disk, serial, random: fork(this.random) });
    this.routers.push(router);
    return router;
  }

  async pass(milliseconds: number): Promise<void> {
    await this.clock.advance(milliseconds);
  }

  /** Moves time on until something holds. The error of a timeout shows the first router's log. */
  async until<T>(what: string, check: () => T, limit = HOUR): Promise<NonNullable<T>> {
    let found: T | undefined;
    const isFound = (): boolean => {
      found = check();
      return Boolean(found);
    };
    if (await this.clock.advance(limit, isFound)) return found as NonNullable<T>;
    const log = this.router.log().split("\n").slice(-40).join("\n");
    throw new Error(`Waited ${limit / 1000} s for ${what} (seed ${this.seed}). The log:\n${log}`);
  }

  /** Serves a configuration and tells the first router to poll, as the server's SSH push does. */
  offer(configuration: ServedFiles | Uint8Array): void {
    this.controller.serve(configuration);
    this.router.signal("SIGUSR1");
  }

  /** The first report that arrives from now on. */
  nextReport(limit?: number): Promise<Report> {
    const { reports } = this.controller;
    const seen = reports.length;
    return this.until("a status report", () => reports[seen], limit);
  }

  /** Offers a configuration, waits for the report, and lets the router come to rest. */
  async push(configuration: ServedFiles | Uint8Array): Promise<Report> {
    this.offer(configuration);
    const report = await this.nextReport();
    await this.pass(2 * SECOND);
    return report;
  }

  #freshDisk({ openwisp, monitoring, belay }: AgentSettings): SimDisk {
    const disk = new SimDisk(STOCK_FLASH);
    const joined = { url: this.url, shared_secret: this.controller.registration.secret };
    disk.put("/etc/config/openwisp", section("controller", "http", { ...joined, ...openwisp }));
    if (monitoring) {
      disk.put("/etc/config/openwisp-monitoring", section("monitoring", "monitoring", monitoring));
    }
    if (belay) disk.put("/etc/config/belay", section("belay", "main", belay));
    return disk;
  }
}

/** One router that has registered, applied its first configuration, and come to rest. */
export async function startSimulation(
  options: SimulationOptions & RouterOptions = {},
): Promise<Simulation> {
  const simulation = new Simulation(options);
  const router = simulation.addRouter(options);
  router.boot();
  const { status, reason } = await simulation.nextReport();
  if (status === "error") throw new Error(`The first configuration failed: ${reason}`);
  await simulation.pass(2 * SECOND);
  return simulation;
}
