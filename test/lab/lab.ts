import type { TestContext } from "vitest";
import type { Certificates } from "./certificates.ts";
import {
  Controller,
  type ControllerOptions,
  type Report,
  type ServedFiles,
} from "./controller/controller.ts";
import { type ControllerServer, startServer } from "./controller/server.ts";
import { Router, type RouterOptions } from "./router/router.ts";
import { section } from "./router/settings.ts";
import type { Check, Found } from "./until.ts";

export { faults } from "./controller/faults.ts";
export { section };

export interface LabOptions
  extends Omit<RouterOptions, "upstreamPort" | "scheme">,
    Omit<ControllerOptions, "now"> {
  /** What the controller serves at first; `BASE` if unset. */
  readonly serve?: ServedFiles | Uint8Array;
  /** Serves HTTPS, and makes the authority the router's `cacert`. */
  readonly tls?: Certificates;
  /** False leaves the daemon for the test to start. */
  readonly start?: boolean;
}

/** A `system` package that sets the hostname: the smallest change there is. */
export function hostname(name: string): ServedFiles {
  return { "etc/config/system": section("system", "system", { hostname: name }) };
}

export const BASE = hostname("lab-router");

/** Moves `wan` to an address that leads nowhere. */
export const LOCKOUT: ServedFiles = {
  "etc/config/network": section("interface", "wan", {
    proto: "static",
    ipaddr: "198.51.100.7",
    netmask: "255.255.255.0",
    gateway: "198.51.100.1",
  }),
};

/** A sandbox router whose link leads to an embedded controller. */
export class Lab {
  readonly controller: Controller;
  readonly server: ControllerServer;
  readonly router: Router;

  /** Sets everything up but the daemon. The caller must `close` it; tests use `startLab`. */
  static async open(options: LabOptions = {}): Promise<Lab> {
    const { tls } = options;
    const controller = new Controller(options);
    controller.serve(options.serve ?? BASE);
    const server = await startServer(controller, tls);
    const cacert = tls && "/etc/ssl/lab-ca.pem";
    const router = await Router.create({
      ...options,
      upstreamPort: server.port,
      scheme: tls ? "https" : "http",
      openwisp: { shared_secret: controller.registration.secret, cacert, ...options.openwisp },
    });
    if (cacert) router.write(cacert, tls.ca);
    return new Lab(controller, server, router);
  }

  private constructor(controller: Controller, server: ControllerServer, router: Router) {
    this.controller = controller;
    this.server = server;
    this.router = router;
  }

  /** Starts the daemon, and waits until its first configuration is in and it has come to rest. */
  async start(): Promise<void> {
    const { status, reason } = await this.reportAfter(() => this.router.startDaemon());
    if (status === "error") {
      throw new Error(`The first configuration failed: ${reason}\n${this.router.describeLog()}`);
    }
    await this.settle();
  }

  /** Waits for something; the error of a timeout shows the daemon's log. */
  until<T>(what: string, check: Check<T>, timeout?: number): Promise<Found<T>> {
    return this.router.until(what, check, timeout);
  }

  /** Serves a configuration and tells the daemon to poll, as the server's SSH push does. */
  offer(configuration: ServedFiles | Uint8Array): void {
    this.controller.serve(configuration);
    this.router.signal("SIGUSR1");
  }

  /** Offers a configuration and waits for the report on it. */
  push(configuration: ServedFiles | Uint8Array, timeout?: number): Promise<Report> {
    return this.reportAfter(() => this.offer(configuration), timeout);
  }

  /** Does something, and waits for the first report that arrives from then on. */
  async reportAfter(action: () => unknown, timeout?: number): Promise<Report> {
    const { reports } = this.controller;
    const seen = reports.length;
    await action();
    const arrived = (): Report | undefined => reports[seen] ?? this.#expectDaemon();
    return this.until("a status report", arrived, timeout);
  }

  /** Makes the daemon poll, and waits until the controller has seen that. */
  async poll(): Promise<void> {
    const polls = (): number => this.controller.requestsFor("checksum").length;
    const seen = polls();
    this.router.signal("SIGUSR1");
    await this.until("a poll", () => polls() > seen || this.#expectDaemon());
  }

  /** Waits until `belay status` shows a problem with this code, and gives its message. */
  problem(code: string): Promise<string> {
    return this.until(`the problem ${code}`, async () => {
      const { problems } = await this.router.status();
      return problems.find((problem) => problem.code === code)?.message;
    });
  }

  /** Waits until the daemon has finished the work in hand and procd has fired its triggers. */
  async settle(): Promise<void> {
    const { router } = this;
    await this.until("the change to end", () => !router.hasJournal);
    await this.poll();
    await this.until("procd's triggers", () => router.procd.idle);
  }

  async close(): Promise<void> {
    await this.router.close();
    await this.server.close();
  }

  /** Ends a wait that only a running daemon could end. */
  #expectDaemon(): undefined {
    if (!this.router.daemon.running) throw new Error(this.router.describeLog());
    return undefined;
  }
}

/**
 * A lab for one test, with the router registered and configured unless `start` is false. It is
 * closed when the test ends, and shows the daemon's log if the test failed.
 *
 *     test.concurrent("…", async (context) => {
 *       const lab = await startLab(context);
 */
export async function startLab(
  context: Pick<TestContext, "onTestFinished">,
  options: LabOptions = {},
): Promise<Lab> {
  const lab = await Lab.open(options);
  context.onTestFinished(async ({ task }) => {
    const [error] = task.result?.errors ?? [];
    const log = lab.router.describeLog();
    if (error && !error.message.includes("Its log:")) error.message += `\n${log}`;
    await lab.close();
  });
  if (options.start !== false) await lab.start();
  return lab;
}

/**
 * A lab whose router has never run belay. Its changes are confirmed without a probe, which spares
 * the hold, unless `openwisp.test_config` says otherwise.
 */
export function freshLab(
  context: Pick<TestContext, "onTestFinished">,
  options: LabOptions = {},
): Promise<Lab> {
  const openwisp = { test_config: 0, ...options.openwisp };
  return startLab(context, { ...options, openwisp, start: false });
}
