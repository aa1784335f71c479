/** One router and its controller, with everyone who acts on them or watches them. */
import type { SimProcess } from "../../lab/sim/process.ts";
import { fork, pick, type Random } from "../../lab/sim/random.ts";
import type { SimRouter } from "../../lab/sim/router.ts";
import { Simulation } from "../../lab/sim/simulation.ts";
import { Administrator, EDITOR } from "./administrator.ts";
import { Operator } from "./configurations.ts";
import { SECRET } from "./facts.ts";
import { Oracle } from "./oracle.ts";
import { RESPAWN_DELAY } from "./trial.ts";
import { Verdict } from "./verdict.ts";
import { Witness } from "./witness.ts";

export const HOTPLUG = "/sbin/hotplug-call";
/** Those that belay waits for. A hung `network` is left out, as no agent could see its effect. */
const SCRIPTS = [
  HOTPLUG,
  "/etc/hooks/pre-reload",
  "/etc/hooks/post-reload",
  "/etc/init.d/tunnel",
  "/etc/init.d/firewall",
];

export class Site {
  readonly sim: Simulation;
  readonly router: SimRouter;
  readonly random: Random;
  readonly verdict: Verdict;
  readonly oracle: Oracle;
  readonly witness: Witness;
  readonly operator: Operator;
  readonly administrator: Administrator;
  readonly scripts = SCRIPTS;
  readonly hungScripts = new Set<string>();
  /** Those that have been asked to end, and so may. */
  readonly #stopped = new WeakSet<SimProcess>();
  #recovery: SimProcess | undefined;

  constructor(seed: number) {
    const sim = new Simulation({ seed, secret: SECRET, watch: (each) => this.witness.hear(each) });
    this.sim = sim;
    this.random = fork(sim.random);
    this.router = sim.addRouter({
      openwisp: { pre_reload_hook: SCRIPTS[1], post_reload_hook: SCRIPTS[2] },
    });
    this.#install();
    this.verdict = new Verdict(() => sim.now);
    this.oracle = new Oracle(this.router, this.verdict);
    this.witness = new Witness(sim.controller, this.oracle, this.verdict);
    this.operator = new Operator(fork(sim.random));
    this.administrator = new Administrator(this);
  }

  /** As the package boots, with a look at the flash before any service reads it. */
  boot(): void {
    const { router } = this;
    router.powerOn();
    this.oracle.interrupted();
    const { uptime } = router;
    this.#recovery = this.run(["recover"]);
    void this.#recovery.result.then(() => {
      if (!uptime.isAlive) return;
      this.oracle.audit("as the services start");
      router.startServices();
      this.#superviseDaemon();
    });
  }

  /** Starts a command, and checks what it prints. */
  run(args: readonly string[]): SimProcess {
    const process = this.router.spawn(args);
    void process.result.then(({ stdout, stderr }) => this.checkWords(stdout + stderr));
    return process;
  }

  get daemon(): SimProcess | undefined {
    return [...this.router.processes.values()].find((each) => each.title && each.running);
  }

  /** Hits the daemon, a command or a countdown, but spares the boot script. */
  stop(how: "SIGTERM" | "SIGKILL"): void {
    const living = [...this.router.processes.values()].filter(({ running }) => running);
    const process = pick(
      this.random,
      living.filter((each) => each !== this.#recovery),
    );
    if (!process) return;
    this.#stopped.add(process);
    if (how === "SIGTERM") process.signal(how);
    else process.kill();
    this.oracle.stopped(process.pid);
  }

  checkWords(text: string): void {
    const secrets = [SECRET, ...this.sim.controller.devices.map(({ key }) => key)];
    const leaks = secrets.some((secret) => text.includes(secret));
    this.verdict.demand("secrets", !leaks, `a secret shows in: ${text}`);
    this.verdict.demand(
      "alive",
      !text.includes("[internal]"),
      `belay met a fault of its own: ${text}`,
    );
  }

  /** Moves time on until `done`, and says whether that came. Throws once an invariant has broken. */
  async wait(limit: number, done = (): boolean => false): Promise<boolean> {
    const { verdict } = this;
    const came = await this.sim.clock.advance(limit, () => !!verdict.violation || done());
    if (verdict.violation) throw verdict.violation;
    return came;
  }

  #superviseDaemon(): void {
    const { uptime } = this.router;
    const daemon = this.router.startDaemon();
    void daemon.result.then(({ stderr }) => {
      if (!uptime.isAlive) return;
      this.verdict.demand("alive", this.#stopped.has(daemon), `the daemon exited. ${stderr}`);
      uptime.after(RESPAWN_DELAY, () => this.#superviseDaemon());
    });
  }

  #install(): void {
    const { disk, programs } = this.router;
    disk.put("/etc/banner", "OpenWrt\n");
    programs.define(EDITOR);
    if (pick(this.random, [true, false])) disk.put("/etc/hotplug.d/openwisp/10-notify", "true\n");
    for (const path of SCRIPTS) {
      programs.define(path, () => ({ takes: this.hungScripts.has(path) ? Infinity : 10 }));
    }
  }
}
