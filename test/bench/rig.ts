import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Certificates } from "../lab/certificates.ts";
import type { ServedFiles } from "../lab/controller/controller.ts";
import { Lab } from "../lab/lab.ts";
import { Run } from "../lab/router/program.ts";
import { type Check, until } from "../lab/until.ts";
import type { Agent, AgentOptions } from "./agent.ts";
import { furnish, jailed, makeRamFolder } from "./jail.ts";
import { cpuOf, isAsleep } from "./usage.ts";

export interface RigOptions {
  /** Seconds between polls. */
  readonly interval?: number;
  readonly tls?: Certificates | undefined;
  /** Runs the agent under strace, for `processes`. Its CPU time then means nothing. */
  readonly traced?: boolean;
  /** Adds to the router before its agent first starts. */
  readonly furnish?: (rig: Rig) => Promise<void>;
}

/** An agent is at rest once it has used no CPU for this many milliseconds. */
const QUIET = 150;

const rigs = new Set<Rig>();
process.on("exit", () => {
  for (const rig of rigs) rig.removeFolders();
});

/** A registered, configured router with one agent running in it, and its controller. */
export class Rig {
  readonly lab: Lab;
  readonly #agent: Agent;
  readonly #options: RigOptions;
  readonly #ram = makeRamFolder();
  #settings: AgentOptions = {};
  #daemon: Run | undefined;

  /** Hands `use` a rig whose agent has just started, polled, and found nothing to do. */
  static async with<T>(
    agent: Agent,
    options: RigOptions,
    use: (rig: Rig) => Promise<T>,
  ): Promise<T> {
    const lab = await Lab.open({ ...(options.tls && { tls: options.tls }) });
    const rig = new Rig(lab, agent, options);
    try {
      rigs.add(rig);
      await rig.#prepare();
      return await use(rig);
    } finally {
      await rig.#kill();
      await lab.close();
      rig.removeFolders();
      rigs.delete(rig);
    }
  }

  private constructor(lab: Lab, agent: Agent, options: RigOptions) {
    this.lab = lab;
    this.#agent = agent;
    this.#options = options;
  }

  get pid(): number {
    if (!this.#daemon?.running) throw new Error(this.#describeLog());
    return this.#daemon.pid as number;
  }

  /** How many processes the agent and its children have started so far. */
  get processes(): number {
    const calls = readFileSync(this.#trace, "utf8").match(/^\d+ +(clone3?|v?fork)\(.*/gm) ?? [];
    return calls.filter((call) => !call.includes("CLONE_THREAD")).length;
  }

  /** Starts a command inside the router, after the words of `wrapper`. */
  spawn([program, ...args]: readonly string[], wrapper: readonly string[] = []): Run {
    return new Run(args, { program, wrapper: [...wrapper, ...jailed(this.lab.router, this.#ram)] });
  }

  /** Waits until the agent rests, and gives the milliseconds of CPU that it has used so far. */
  async rest(): Promise<number> {
    let cpu = Number.NaN;
    await this.#until("the agent to rest", async () => {
      cpu = cpuOf(this.pid);
      await sleep(QUIET);
      return isAsleep(this.pid) && cpuOf(this.pid) === cpu;
    });
    return cpu;
  }

  /** Waits until the agent has polled once more by its own timer. */
  async nextPoll(): Promise<void> {
    const seen = this.#polls;
    await this.#until("a poll", () => this.#polls > seen);
  }

  /** Serves a configuration, and gives the CPU from the poll that finds it to the next rest. */
  async apply(configuration: ServedFiles): Promise<number> {
    const before = await this.rest();
    await this.#applied(() => this.lab.controller.serve(configuration));
    return (await this.rest()) - before;
  }

  removeFolders(): void {
    for (const folder of [this.#ram, this.lab.router.folder]) {
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  get #polls(): number {
    return this.lab.controller.requestsFor("checksum").length;
  }

  get #trace(): string {
    return join(this.lab.router.folder, "trace");
  }

  async #prepare(): Promise<void> {
    const { controller, router } = this.lab;
    furnish(router);
    this.#agent.install(router);
    await this.#options.furnish?.(this);
    // Real polls are minutes apart, so none finds the last one's connection still open.
    controller.intercept("checksum", (_, proceed) => {
      const reply = proceed();
      return { ...reply, headers: { ...reply.headers, connection: "close" } };
    });
    this.#settings = {
      url: router.url,
      ...this.#register(),
      ...(this.#options.tls && { cacert: String(router.uci("openwisp.http.cacert")) }),
      interval: this.#options.interval ?? 2,
      bootup_delay: 0,
      post_reload_delay: 0,
    };
    router.configure({ ...this.#settings, shared_secret: undefined });
    await this.#applied(() => this.#start());
    await this.rest();
    await this.#kill();
    this.#start();
    await this.nextPoll();
    await this.rest();
  }

  #register(): AgentOptions {
    const { controller } = this.lab;
    const fields = new URLSearchParams({
      secret: controller.registration.secret,
      name: "bench",
      mac_address: "02:00:00:00:00:01",
      backend: "netjsonconfig.OpenWrt",
    });
    controller.handle({
      method: "POST",
      url: "/controller/register/",
      headers: { "content-type": "application/x-www-form-urlencoded" },
      body: Buffer.from(fields.toString()),
    });
    return { uuid: controller.device.uuid, key: controller.device.key };
  }

  #start(): void {
    const strace = ["strace", "-D", "-f", "-e", "trace=%process", "-o", this.#trace];
    const command = this.#agent.command(this.#settings);
    this.#daemon = this.spawn(command, this.#options.traced ? strace : []);
  }

  async #kill(): Promise<void> {
    this.#daemon?.kill();
    await this.#daemon?.result;
  }

  async #applied(action: () => void): Promise<void> {
    const { reports } = this.lab.controller;
    const seen = reports.length;
    action();
    await this.#until("a report", () => reports.length > seen);
    if (reports[seen]?.status !== "applied") throw new Error(this.#describeLog());
  }

  async #until(what: string, check: Check<boolean>): Promise<void> {
    const evidence = (): string => this.#describeLog();
    await until(what, () => this.pid > 0 && check(), { timeout: 60_000, evidence });
  }

  #describeLog(): string {
    return `${this.#agent.name} did not do its job. Its log:\n${this.#daemon?.stderr}`;
  }
}
