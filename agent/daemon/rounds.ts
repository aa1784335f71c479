/** One round of the agent's work: recover, register if need be, poll. The daemon repeats it. */
import { explainError, tolerate } from "../problems/explain.ts";
import type { Problem } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { asDevice, asServer, type Server } from "../sources/openwisp/client.ts";
import { adoptIdentity, describeRegistration, requestIdentity } from "../sources/openwisp/enrol.ts";
import { Poller } from "../sources/openwisp/poller.ts";
import type { Registration } from "../sources/openwisp/replies.ts";
import type { Poll, Trouble } from "../sources/poll.ts";
import type { StaticPoller } from "../sources/static/poller.ts";
import { readHead } from "../store/record.ts";
import { OldAgentWatch } from "../takeover/old-agent.ts";
import { takeOver } from "../takeover/takeover.ts";
import { recover } from "../transaction/recover.ts";
import { CurrentSettings } from "./current-settings.ts";
import type { RoundResult } from "./notice.ts";

export interface RoundEvents {
  settingsChanged(): void;
  /** The router has an identity, and is about to poll. */
  identified(justRegistered: boolean): Promise<void>;
}

function failed(problem: Problem): Poll {
  return { outcome: "failed", contact: false, trouble: { ok: false, problem } };
}

export class Rounds {
  readonly settings = new CurrentSettings();
  /** A request to apply afresh. Stays set until a source has taken it over. */
  forced = false;
  private readonly poller: Poller;
  private staticPoller: StaticPoller | undefined;
  private readonly session: Session;
  private readonly oldAgent = new OldAgentWatch();
  private readonly events: RoundEvents | undefined;
  /** Kept until the flash takes it, so that a failed write does not lead to registering again. */
  private unsaved: { readonly url: string; readonly registration: Registration } | undefined;

  constructor(session: Session, events?: RoundEvents) {
    this.session = session;
    this.events = events;
    this.poller = new Poller(session);
  }

  /** Never throws. */
  async run(prompted: boolean): Promise<Poll> {
    const poll = await this.attempt(prompted);
    // An idle poll has just read the settings, and has written none.
    if (poll.outcome !== "unchanged" || poll.trouble) this.refreshSettings();
    return poll;
  }

  private async attempt(prompted: boolean): Promise<Poll> {
    try {
      // The controller must hear of a recovery that fails, so the poll goes ahead regardless.
      const stuck = await recover(this.session, { earlyBoot: false }).then(
        () => undefined,
        explainError,
      );
      const rival = this.oldAgent.look(this.session.world.files);
      if (rival) return failed(stuck ?? rival);
      await takeOver(this.session.world);
      const poll = await this.registerAndPoll(prompted);
      return stuck ? { ...poll, trouble: { ...poll.trouble, ok: false, problem: stuck } } : poll;
    } catch (error) {
      return failed(explainError(error));
    }
  }

  /** Says whether they had changed. */
  refreshSettings(): boolean {
    const { files, log } = this.session.world;
    let changed = false;
    tolerate(log, "read the settings", () => {
      changed = this.settings.refresh(files, this.session.overrides);
    });
    if (changed) this.events?.settingsChanged();
    return changed;
  }

  /** The poll's outcome, with the reason why the configuration is not in force if it is not. */
  resultOf({ outcome, contact, trouble, rejection }: Poll): RoundResult {
    if (rejection && !trouble) return { outcome, problem: rejection };
    if (trouble || outcome !== "failed" || !contact) return { outcome, problem: trouble?.problem };
    const { world, attempts } = this.session;
    let problem: Problem | undefined;
    tolerate(world.log, "read the outcome", () => {
      problem = attempts.read(readHead(world.files)).failure?.problem;
    });
    return { outcome, problem };
  }

  private async registerAndPoll(prompted: boolean): Promise<Poll> {
    this.session.attempts.flushQuietly();
    this.refreshSettings();
    if (this.settings.value.belay.source === "static") return await this.pollStatic(prompted);
    const wasRegistered = asDevice(this.settings.value.controller) !== undefined;
    const trouble = wasRegistered ? undefined : await this.register();
    const device = asDevice(this.settings.value.controller);
    if (!device) return { ...failed(this.whyUnregistered()), ...(trouble && { trouble }) };
    await this.events?.identified(!wasRegistered);
    this.handOverForce(this.poller);
    return await this.poller.poll(device, this.settings.value, prompted);
  }

  private async pollStatic(prompted: boolean): Promise<Poll> {
    this.staticPoller ??= new (await import("../sources/static/poller.ts")).StaticPoller(
      this.session,
    );
    await this.events?.identified(false);
    this.handOverForce(this.staticPoller);
    return await this.staticPoller.poll(this.settings.value, prompted);
  }

  private handOverForce(poller: { forced: boolean }): void {
    poller.forced ||= this.forced;
    this.forced = false;
  }

  private whyUnregistered(): Problem {
    const { value, problems, damaged } = this.settings;
    const lack = value.controller.url ? "neither uuid and key nor a shared_secret" : "no url";
    const message = `the router has not joined a controller: /etc/config/openwisp has ${lack}`;
    return (damaged ? problems[0] : undefined) ?? { code: "not-joined", message };
  }

  private async register(): Promise<Trouble | undefined> {
    const { controller } = this.settings.value;
    if (this.settings.damaged || !controller.shared_secret) return undefined;
    const server = asServer(controller) ?? (await this.discover());
    if (!server) return undefined;
    if (this.unsaved?.url !== server.url) {
      const answer = await requestIdentity(this.session, server);
      if (!answer.ok) return answer;
      this.unsaved = { url: server.url, registration: answer.value };
    }
    await this.adopt(server, this.unsaved.registration);
    return undefined;
  }

  /** Only for a router with no URL, and no part of an identity to lose. */
  private async discover(): Promise<Server | undefined> {
    const settings = this.settings.value;
    const { controller } = settings;
    if (!settings.belay.discover || controller.uuid || controller.key) return undefined;
    const { discoverUnattended } = await import("../discovery/unattended.ts");
    return { ...controller, url: await discoverUnattended(this.session, settings) };
  }

  private async adopt(server: Server, registration: Registration): Promise<void> {
    // `belay join` may have been quicker, perhaps with another controller.
    const hasChanged = this.refreshSettings();
    const { controller } = this.settings.value;
    const isOutdated =
      hasChanged && (asDevice(controller) || (controller.url ?? server.url) !== server.url);
    if (!isOutdated) {
      await adoptIdentity(this.session, server, registration);
      this.session.world.log("info", describeRegistration(registration));
    }
    this.unsaved = undefined;
    this.refreshSettings();
  }
}
