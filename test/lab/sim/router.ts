import type { Status } from "../../../agent/methods/status.ts";
import { readPhase } from "../../../agent/transaction/phase.ts";
import type { Signal } from "../../../agent/world/processes.ts";
import type { LogLevel } from "../../../agent/world/world.ts";
import type { UciPackage, UciValue } from "../../../ubus-bindings/uci/model.ts";
import { parseUci, UciSyntaxError } from "../../../ubus-bindings/uci/parse.ts";
import { Disk } from "../router/disk.ts";
import type { VirtualClock } from "../virtual-clock.ts";
import { SimBus } from "./bus.ts";
import type { SimDisk } from "./disk.ts";
import { type Fate, randomFate } from "./fate.ts";
import { Lifetime } from "./lifetime.ts";
import { SimLink, type Site } from "./link.ts";
import { SimNetifd } from "./netifd.ts";
import { SimProcd } from "./procd.ts";
import { type Main, type Result, SimProcess } from "./process.ts";
import { DiskHooks } from "./process-files.ts";
import { Programs, serviceReloadedBy } from "./programs.ts";
import type { Random } from "./random.ts";
import { STOCK_RAM, serviceScript } from "./stock.ts";

export interface Surroundings {
  readonly clock: VirtualClock;
  readonly random: Random;
  readonly sites: ReadonlyMap<string, Site>;
  readonly disk: SimDisk;
  /** Tells the routers of a fleet apart, through their MAC addresses. */
  readonly serial: number;
}

export interface LogLine {
  /** On the simulation's clock. */
  readonly at: number;
  readonly pid: number;
  readonly level: LogLevel;
  readonly message: string;
}

/** Milliseconds: how long the kernel takes to boot, and procd to start a dead daemon again. */
const KERNEL_BOOT = 5000;
const RESPAWN_DELAY = 5000;

/** An OpenWrt router in virtual time, on which belay's real `main` runs. It starts switched off. */
export class SimRouter {
  /** The simulation's clock. The router's own are `monotonic` and `wall`. */
  readonly clock: VirtualClock;
  readonly random: Random;
  /** Daemons on its own TCP ports, which answer one line and hang up. */
  readonly ports = new Map<number, { answer(line: string): string }>();
  /** Acts on this are the test's own: no hook sees them. */
  readonly disk: SimDisk;
  readonly hooks = new DiskHooks();
  readonly bus = new SimBus();
  readonly netifd = new SimNetifd(this);
  readonly procd = new SimProcd(this);
  readonly programs = new Programs(this);
  readonly link: SimLink;
  /** The living ones, by pid. */
  readonly processes = new Map<number, SimProcess>();
  /** Across reboots. A long run may empty it. */
  readonly logLines: LogLine[] = [];
  /** Ends with the power. */
  uptime: Lifetime;
  /** Milliseconds by which the wall clock is ahead. Assign to it to step the clock. */
  clockError = 0;
  /** Whether procd starts the daemon again when it is killed. */
  respawn = false;
  readonly #serial: number;
  #bootedAt = 0;
  #lastPid = 0;
  #daemon: SimProcess | undefined;

  constructor({ clock, random, sites, disk, serial }: Surroundings) {
    this.clock = clock;
    this.random = random;
    this.disk = disk;
    this.link = new SimLink(this, sites);
    this.#serial = serial;
    this.uptime = new Lifetime(clock);
    this.uptime.end();
  }

  get isOn(): boolean {
    return this.uptime.isAlive;
  }

  /** The daemon that was started last. */
  get daemon(): SimProcess {
    if (!this.#daemon) throw new Error("The daemon has not been started.");
    return this.#daemon;
  }

  get phase(): ReturnType<typeof readPhase> {
    return readPhase(this.disk);
  }

  monotonic(): number {
    return this.clock.monotonic() - this.#bootedAt;
  }

  wall(): number {
    return this.clock.wall() + this.clockError;
  }

  /**
   * Boots as the package does, as the clock moves: `belay recover`, the services, the daemon.
   * Gives the first of these.
   */
  boot(): SimProcess {
    this.powerOn();
    const { uptime } = this;
    const recovery = this.spawn(["recover"]);
    void recovery.result.then(() => {
      if (!uptime.isAlive) return;
      this.startServices();
      this.startDaemon();
    });
    return recovery;
  }

  /** The first step of `boot`: a kernel with a new boot id, and nothing running. */
  powerOn(): void {
    if (this.isOn) throw new Error("The router is already on.");
    this.uptime = new Lifetime(this.clock);
    this.#bootedAt = this.clock.monotonic() - KERNEL_BOOT;
    this.#lastPid = 1000;
    this.disk.load(STOCK_RAM);
    this.disk.put("/proc/sys/kernel/random/boot_id", `${this.random().toString(16).slice(2)}\n`);
    const serial = this.#serial.toString(16).padStart(4, "0").replace(/../, "$&:");
    for (const port of ["eth0", "eth1"]) {
      const path = `/sys/class/net/${port}/address`;
      this.disk.put(path, `${this.disk.read(path)}`.replace("00:00", serial));
    }
  }

  /** ubusd, procd and netifd. */
  startServices(): void {
    this.bus.running = true;
    this.procd.start();
    this.netifd.start();
  }

  startDaemon(): SimProcess {
    const { uptime } = this;
    const daemon = this.spawn(["daemon"]);
    this.#daemon = daemon;
    void daemon.result.then(({ code }) => {
      if (code === 0 || !this.respawn) return;
      uptime.after(RESPAWN_DELAY, () => this.#daemon === daemon && this.startDaemon());
    });
    return daemon;
  }

  /** Ends everything at once. May be called from a disk hook. By default, chance decides. */
  cutPower(fate: Fate = randomFate(this.random)): void {
    for (const process of this.processes.values()) process.kill();
    this.processes.clear();
    this.uptime.end();
    this.netifd.stop();
    this.bus.running = false;
    this.disk.cutPower(fate);
  }

  /** Starts `belay ARGS`, or some other code with the same surroundings. */
  spawn(args: readonly string[], main?: Main): SimProcess {
    if (!this.isOn) throw new Error("The router is off.");
    const process = new SimProcess(this, ++this.#lastPid, args, main);
    this.processes.set(process.pid, process);
    const forget = (): unknown =>
      this.processes.get(process.pid) === process && this.processes.delete(process.pid);
    process.result.then(forget, forget);
    return process;
  }

  /** Runs `belay ARGS`, and moves the clock until it ends. */
  belay(...args: string[]): Promise<Result> {
    return this.clock.run(this.spawn(args).result);
  }

  async status(): Promise<Status> {
    return JSON.parse((await this.belay("status", "--json")).stdout);
  }

  signal(signal: Signal): void {
    this.daemon.signal(signal);
  }

  /** Adds an init script, which procd reloads for the `triggers` packages. */
  addService(name: string, triggers: readonly string[] = []): void {
    this.disk.put(`/etc/init.d/${name}`, serviceScript(name, triggers), { mode: 0o755 });
  }

  /** The services whose init script got `reload` or `restart`, in order. */
  reloads(): string[] {
    return this.programs.runs.flatMap(({ line }) => serviceReloadedBy(line) ?? []);
  }

  /** A committed UCI package. One that is missing or cannot be parsed has no sections. */
  package(name: string): UciPackage {
    try {
      return parseUci(name, this.disk.read(`/etc/config/${name}`) ?? "");
    } catch (error) {
      if (error instanceof UciSyntaxError) return { name, sections: [] };
      throw error;
    }
  }

  /** Like `uci get`, as on the sandbox router. */
  uci(path: string): UciValue | undefined {
    return Disk.prototype.uci.call(this, path);
  }

  log(): string {
    return this.logLines
      .map(({ at, pid, level, message }) => `${at / 1000} [${pid}] ${level}: ${message}\n`)
      .join("");
  }
}
