/** A sandbox router, running the real daemon, whose link leads to the real OpenWISP. */
import { readFileSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { inject, type TestContext } from "vitest";
import { Router } from "../lab/router/router.ts";
import type { AgentSettings } from "../lab/router/settings.ts";
import { type Found, until } from "../lab/until.ts";
import { Api } from "./api.ts";
import { type Device, Organization } from "./organization.ts";

/** Milliseconds. Generous, since all routers queue at one server process. */
const PATIENCE = 45_000;
/** Each look at the server takes a turn away from the routers. */
const LOOK_INTERVAL = 300;

export class ManagedRouter {
  readonly api: Api;
  readonly organization: Organization;
  readonly router: Router;
  /** The device's UUID on the server, once `start` has seen it register. */
  id = "";

  constructor(api: Api, organization: Organization, router: Router) {
    this.api = api;
    this.organization = organization;
    this.router = router;
  }

  /** Starts the daemon, and waits until it has registered and applied its first configuration. */
  async start(): Promise<void> {
    this.router.startDaemon();
    const { id } = await this.until("registration", async () => {
      return (await this.organization.devices())[0];
    });
    this.id = id;
    const { status, error_reason } = await this.outcome();
    if (status !== "applied") throw new Error(`The first configuration failed: ${error_reason}`);
  }

  device(): Promise<Device> {
    return this.api.call("GET", `controller/device/${this.id}/`);
  }

  /** Makes these the device's only templates, and waits for the router's report. */
  async assign(...templates: string[]): Promise<Device["config"]> {
    const path = `controller/device/${this.id}/`;
    const { config } = await this.api.call<Device>("PATCH", path, { config: { templates } });
    // Otherwise the report on an earlier change would pass for the report on this one.
    if (config.status !== "modified") throw new Error(`The change left it ${config.status}.`);
    return this.outcome();
  }

  /** Waits until the server no longer awaits a report, and gives the state that it shows. */
  outcome(): Promise<Device["config"]> {
    return this.until("a status report", async () => {
      const { config } = await this.device();
      return !["modified", "deactivating"].includes(config.status) && config;
    });
  }

  /** Waits for something that takes a request to see. Fails at once if the daemon has ended. */
  until<T>(what: string, check: () => Promise<T>): Promise<Found<T>> {
    const paced = async (): Promise<T> => {
      await sleep(LOOK_INTERVAL);
      if (!this.router.daemon.running) throw new Error(`The daemon ended before ${what}.`);
      return check();
    };
    return until(what, paced, { timeout: PATIENCE });
  }
}

/**
 * A registered and configured router for one test, in an organization of its own. It is closed
 * when the test ends; a failure shows what the daemon and the server logged.
 */
export async function startManagedRouter(
  context: Pick<TestContext, "onTestFinished">,
  settings: AgentSettings = {},
): Promise<ManagedRouter> {
  const api = new Api(inject("openwisp"));
  const logStart = statSync(api.site.log).size;
  const organization = await Organization.create(api);
  const router = await Router.create({
    ...settings,
    upstreamPort: api.site.port,
    openwisp: { shared_secret: organization.secret, ...settings.openwisp },
    belay: { confirm_timeout: 10, ...settings.belay },
  });
  context.onTestFinished(async ({ task }) => {
    const [error] = task.result?.errors ?? [];
    if (error) {
      const log = readFileSync(api.site.log).subarray(logStart).toString();
      const unusual = log.replace(/^.*HTTP\/1\.1" [23]\d\d .*\n/gm, "") || "(none)";
      error.message += `\n${router.describeLog()}\nThe server's complaints, all tests:\n${unusual}`;
    }
    await router.close();
  });
  const managed = new ManagedRouter(api, organization, router);
  await managed.start();
  return managed;
}
