import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Ubus } from "../../../ubus-bindings/ubus/bus.ts";
import { connectUbus, startUbusd } from "../ubusd.ts";
import { type Check, type Found, until } from "../until.ts";
import { CallLog } from "./calls.ts";
import { Disk, VOLATILE } from "./disk.ts";
import { bootKernel, initScript, installFirmware } from "./firmware.ts";
import { Link } from "./link.ts";
import { Netifd } from "./netifd.ts";
import { Procd } from "./procd.ts";
import { killDetached, type ProgramOptions, type Result, Run, type RunOptions } from "./program.ts";
import { type AgentSettings, type Options, section, writeSettings } from "./settings.ts";

export interface RouterOptions extends AgentSettings, ProgramOptions {
  /** The loopback port that the link leads to. */
  readonly upstreamPort: number;
  readonly scheme?: "http" | "https";
  /** False leaves out ubusd, and so procd's triggers; init scripts still reload the network. */
  readonly ubus?: boolean | undefined;
  /** Installs an operator's hotplug script. With none, the agent need not announce its events. */
  readonly hotplug?: boolean | undefined;
}

/** What `belay status --json` prints. */
export interface Status {
  readonly daemon: { readonly running: boolean; readonly pid?: number | null };
  readonly controller: { readonly url: string; readonly uuid: string; registered: boolean };
  readonly lastContact: unknown;
  readonly lastChange: unknown;
  readonly pending: { readonly source: string; readonly secondsLeft: number } | null;
  readonly problems: readonly { code: string; message: string; cure: string }[];
}

/** What `belay sync --json` prints, and its exit code. */
export interface Synced {
  readonly code: number | null;
  readonly outcome: string;
  readonly problem: Status["problems"][number] | null;
}

/** An OpenWrt router in a temporary folder, on which the real `belay` runs with `--root`. */
export class Router extends Disk {
  /** Holds the root, and has room beside it for files that are not the router's. */
  readonly folder: string;
  /** The controller's URL as the router sees it, through the link. */
  readonly url: string;
  readonly link: Link;
  readonly calls: CallLog;
  readonly netifd: Netifd;
  readonly procd: Procd;
  readonly #options: RouterOptions;
  readonly #runs: Run[] = [];
  /** Runs whose output is the router's log: daemons, and recovery at boot. */
  readonly #logged: Run[] = [];
  #daemon: Run | undefined;
  #bus: Ubus | undefined;
  #stopServices: (() => unknown)[] = [];
  #closed = false;

  /** A router with its services up and its settings written. The daemon is not started. */
  static async create(options: RouterOptions): Promise<Router> {
    const folder = realpathSync(mkdtempSync(join(tmpdir(), "belay-")));
    const router = new Router(folder, await Link.open(options.upstreamPort), options);
    await router.startServices();
    return router;
  }

  private constructor(folder: string, link: Link, options: RouterOptions) {
    super(join(folder, "router"));
    this.folder = folder;
    this.url = `${options.scheme ?? "http"}://127.0.0.1:${link.port}`;
    this.link = link;
    this.calls = new CallLog(join(folder, "calls"));
    this.netifd = new Netifd(this, link);
    this.procd = new Procd(this, this.calls);
    this.#options = options;
    installFirmware(this, this.calls);
    writeSettings(this, { ...options, openwisp: { url: this.url, ...options.openwisp } });
    if (options.hotplug) this.write("/etc/hotplug.d/openwisp/10-operator", "true\n", 0o755);
    bootKernel(this);
  }

  /** A connection to ubusd, until the next power cut: call, listen, or publish more objects. */
  get bus(): Ubus {
    if (!this.#bus) throw new Error("The router has no ubusd running.");
    return this.#bus;
  }

  /** The daemon that was started last. */
  get daemon(): Run {
    if (!this.#daemon) throw new Error("The daemon has not been started.");
    return this.#daemon;
  }

  /** Whether a change is unconfirmed. */
  get hasJournal(): boolean {
    return this.exists("/etc/belay/journal");
  }

  /** Everything that daemons and boot recovery have logged, across reboots. */
  log(): string {
    return this.#logged.map((run) => run.stderr).join("");
  }

  /** The services whose init script got `reload` or `restart`, in order. */
  reloads(): string[] {
    return this.calls.of("init").flatMap((call) => /^(\S+) re(load|start)$/.exec(call)?.[1] ?? []);
  }

  /** The `ACTION` of each hotplug event, in order. See the `hotplug` option. */
  hotplugEvents(): string[] {
    return this.calls.of("hotplug");
  }

  /** Adds an init script that records its calls; procd reloads it for the `triggers` packages. */
  addService(name: string, triggers: readonly string[] = []): void {
    this.write(`/etc/init.d/${name}`, initScript(this.calls, name, triggers), 0o755);
  }

  /** Adds `/etc/openwisp/<name>`, which records its call and then runs the shell text `body`. */
  addHook(name: string, body = ""): void {
    const script = `#!/bin/sh\n${this.calls.command(`hook ${name}`)}\n${body}\n`;
    this.write(`/etc/openwisp/${name}`, script, 0o755);
  }

  /** Starts `belay ARGS` on this router. */
  spawn(args: readonly string[], options: RunOptions = {}): Run {
    if (this.#closed) throw new Error("The router has been closed.");
    const end = args.includes("--") ? args.indexOf("--") : args.length;
    const run = new Run(args.toSpliced(end, 0, "--root", this.root), {
      ...this.#options,
      ...options,
    });
    this.#runs.push(run);
    return run;
  }

  /** Runs `belay ARGS` on this router to its end. */
  belay(...args: string[]): Promise<Result> {
    return this.spawn(args).result;
  }

  /** Runs one round without a daemon, or through it, and gives what `sync --json` prints. */
  async sync(...flags: string[]): Promise<Synced> {
    const { code, stdout, stderr } = await this.belay("sync", "--json", ...flags);
    if (!stdout) throw new Error(`"belay sync --json" printed nothing.\n${stderr}`);
    return { code, ...JSON.parse(stdout) };
  }

  /** Changes options of `/etc/config/openwisp`, as `uci set` and `uci commit` would. */
  configure(changes: Options): void {
    const former = Object.fromEntries(this.package("openwisp").sections[0]?.options ?? []);
    this.write("/etc/config/openwisp", section("controller", "http", { ...former, ...changes }));
  }

  async status(): Promise<Status> {
    const { stdout, stderr } = await this.belay("status", "--json");
    if (!stdout) throw new Error(`"belay status --json" printed nothing.\n${stderr}`);
    return JSON.parse(stdout);
  }

  startDaemon(): Run {
    this.#daemon = this.spawn(["daemon"]);
    this.#logged.push(this.#daemon);
    return this.#daemon;
  }

  signal(signal: NodeJS.Signals): void {
    this.daemon.signal(signal);
  }

  /** Sends SIGTERM and waits for the daemon to end. */
  async stopDaemon(): Promise<Result> {
    this.signal("SIGTERM");
    await this.until("the daemon to end", () => !this.daemon.running);
    return this.daemon.result;
  }

  /** Waits for something; the error of a timeout shows the log. */
  until<T>(what: string, check: Check<T>, timeout?: number): Promise<Found<T>> {
    return until(what, check, { timeout, evidence: () => this.describeLog() });
  }

  describeLog(): string {
    const state = this.#daemon?.running ? "is running" : "is not running";
    return `The daemon ${state}. Its log:\n${this.log() || "(empty)"}`;
  }

  /**
   * Kills everything at once and forgets what was in RAM. Unlike a real power cut, this keeps
   * data that was written but never synced.
   */
  async cutPower(): Promise<void> {
    const runs = this.#runs.splice(0);
    for (const run of runs) run.kill();
    this.killCountdown();
    await this.stopServices();
    await Promise.all(runs.map((run) => run.result));
    for (const path of VOLATILE) this.remove(path);
    bootKernel(this);
  }

  /** Kills the detached process that runs a local change's countdown, if there is one. */
  killCountdown(): void {
    const note = "/tmp/belay/countdown.json";
    const pid = this.exists(note) ? /"pid":(\d+)/.exec(this.read(note))?.[1] : undefined;
    if (pid) killDetached(Number(pid), this.root);
  }

  /** Boots as the package does: `belay recover`, whose result this gives, services, the daemon. */
  async boot(): Promise<Result> {
    const recovery = await this.recover();
    await this.startServices();
    this.startDaemon();
    return recovery;
  }

  /** The first step of `boot`. */
  recover(): Promise<Result> {
    const run = this.spawn(["recover"]);
    this.#logged.push(run);
    return run.result;
  }

  /** The second step of `boot`: ubusd, procd and netifd. */
  async startServices(): Promise<void> {
    this.#setHostname();
    this.#stopServices.push(this.calls.follow((call) => this.#serviceCalled(call)));
    if (this.#options.ubus === false) return this.netifd.start(undefined);

    const socket = this.path("/var/run/ubus/ubus.sock");
    const ubusd = await startUbusd(socket);
    // Two connections, because ubusd never hands an event back to its sender.
    const [services, bus] = [connectUbus(socket), connectUbus(socket)];
    this.#bus = bus;
    this.#stopServices.push(() => {
      services.close();
      bus.close();
      return ubusd.stop();
    });
    this.procd.start(services);
    this.netifd.start(services);
    await until("ubus objects", async () => (await bus.list("*")).includes("network.wireless"));
  }

  async stopServices(): Promise<void> {
    this.procd.stop();
    this.netifd.stop();
    this.#bus = undefined;
    await Promise.all(this.#stopServices.splice(0).map((stop) => stop()));
  }

  /** Ends everything and deletes the folder. */
  async close(): Promise<void> {
    if (this.#closed) return;
    this.#closed = true;
    await this.cutPower();
    await this.link.close();
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  /** Init scripts only record their calls; what they would do happens here. */
  #serviceCalled(call: string): void {
    if (/^init network re(load|start)$/.test(call)) this.netifd.reload();
    if (/^init system re(load|start)$/.test(call)) this.#setHostname();
  }

  #setHostname(): void {
    try {
      const hostname = this.uci("system.@system[0].hostname") ?? "OpenWrt";
      this.write("/proc/sys/kernel/hostname", `${hostname}\n`);
    } catch {
      // A `system` file that cannot be parsed leaves the hostname as it is.
    }
  }
}
