/** The daemon's loop: a round, a rest, and again, until it is told to stop. */
import { ContactEvents } from "../bus/events.ts";
import { publishObject } from "../bus/object.ts";
import { startHealthReporter } from "../health/sending/reporter.ts";
import { startWaiter } from "../local/start-waiter.ts";
import { tolerate } from "../problems/explain.ts";
import type { Problem } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { asDevice } from "../sources/openwisp/client.ts";
import type { Poll } from "../sources/poll.ts";
import { isDormant, nextPause } from "../sources/schedule.ts";
import { setMarker } from "../store/markers.ts";
import { SOFTWARE_DEBT } from "../store/paths.ts";
import { writeNote } from "../store/run-folder.ts";
import { findOldAgent } from "../takeover/old-agent.ts";
import { Flag, sleep } from "../world/wait.ts";
import { Announcer } from "./announcer.ts";
import { Features } from "./features.ts";
import { JournalWatch } from "./journal-watch.ts";
import type { Notice } from "./notice.ts";
import { ProblemLog } from "./problem-log.ts";
import { Rounds } from "./rounds.ts";

/** How often a rest looks up while it waits for the clock to be set. */
const WATCH_PERIOD = 1000;
/** A step of the wall clock larger than this is NTP's doing. */
const CLOCK_STEP = 60_000;

export class Daemon {
  private readonly session: Session;
  private readonly rounds: Rounds;
  private readonly problemLog: ProblemLog;
  private readonly journalWatch: JournalWatch;
  private readonly features: Features;
  private readonly announcer: Announcer;
  private readonly contact = new ContactEvents();
  private readonly pollNow = new Flag();
  private readonly reapply = new Flag();
  private health: ReturnType<typeof startHealthReporter> | undefined;
  private healthProblem: Problem | undefined;
  private notice: Notice;
  private last: Poll | undefined;
  private failures = 0;
  /** Of those, the answers that the controller does not know this device. */
  private notFound = 0;
  /** Wall time less monotonic time, as the latest round began. */
  private clockOffset = 0;

  /** The caller holds the daemon lock. */
  constructor(session: Session) {
    const { processes, log } = session.world;
    this.session = session;
    this.journalWatch = new JournalWatch(session);
    this.problemLog = new ProblemLog(log);
    this.announcer = new Announcer(session);
    this.features = new Features(
      session,
      () => this.rounds.settings,
      () => this.publish({}),
    );
    this.rounds = new Rounds(session, {
      settingsChanged: (): void => {
        this.health?.settingsChanged();
        this.features.settingsChanged();
      },
      identified: (justRegistered): Promise<void> => this.announcer.start(justRegistered),
    });
    this.notice = { pid: processes.pid, begun: 0, ended: 0, prompted: 0, forced: 0, problems: [] };
    processes.onSignal("SIGUSR1", () => {
      this.pollNow.set();
      this.features.sendNow();
      this.health?.sendNow();
    });
    processes.onSignal("SIGUSR2", () => this.reapply.set());
  }

  async run(): Promise<void> {
    const { world, stop } = this.session;
    this.publish({});
    publishObject(this.session);
    // A process that was killed before its journal, or after it, leaves recovery nothing to find.
    tolerate(world.log, "clear applying_conf", () => {
      if (!findOldAgent(world.files)) setMarker(world.files, "applying_conf", false);
    });
    if (await this.journalWatch.look()) this.journalWatch.start();
    // A process that begins a change says so with SIGHUP.
    this.session.nudge.watch(() => {
      this.features.lookAtWifi();
      this.journalWatch.start();
      void this.journalWatch.ended().then(() => this.health?.lookForChange());
    });
    this.rounds.refreshSettings();
    this.publish({});
    this.health = startHealthReporter(
      world,
      () => this.rounds.settings.value,
      (problem) => {
        this.healthProblem = problem;
        this.publish({});
      },
    );
    let pause = this.rounds.settings.value.controller.bootup_delay * 1000 * world.random();
    for (await this.rest(pause); !stop.isSet; await this.rest(pause)) pause = await this.round();
    this.health.stop();
    await this.journalWatch.ended();
  }

  /** Gives the pause before the next one. */
  private async round(): Promise<number> {
    const { world, stop } = this.session;
    const begun = this.notice.begun + 1;
    const forced = this.reapply.take();
    const prompted = this.pollNow.take() || forced;
    this.rounds.forced ||= forced;
    // Only a command that asked for a round needs to know when it began.
    if (prompted) this.publish({ begun, prompted: begun, ...(forced && { forced: begun }) });

    this.clockOffset = world.clock.wall() - world.clock.monotonic();
    const poll = await this.rounds.run(prompted);
    tolerate(world.log, "look for software to undo", () => {
      if (world.files.stat(SOFTWARE_DEBT)) this.journalWatch.start();
    });
    const failures = this.countFailures(poll);
    // A request that was cut short by the stop is no problem to show.
    this.last = stop.isSet ? { ...poll, trouble: undefined } : poll;
    const lastContact = poll.contact ? world.clock.monotonic() : this.notice.lastContact;
    this.publish({ begun, ended: begun, lastContact, result: this.rounds.resultOf(poll) });
    this.contact.update(world, this.last);
    if (poll.outcome !== "unchanged") this.health?.lookForChange();
    await this.announcer.tell("end-of-cycle");
    this.health?.lookForFiles();

    const { controller, belay } = this.rounds.settings.value;
    const { trouble, dueIn = Infinity } = poll;
    const isUnknown = trouble?.problem.code === "device-unknown";
    if (isUnknown && isDormant(controller, failures) !== isDormant(controller, failures - 1)) {
      world.log("warning", "dormant: polling slowly until the controller knows this device again");
    }
    const registered = belay.source === "static" || !!asDevice(controller);
    const standing = { trouble, failures, registered };
    const pause = nextPause(controller, standing, world.random);
    return trouble ? pause : Math.min(pause, Math.max(dueIn, 0) * (1 + 0.1 * world.random()));
  }

  /** Gives the number of failures in a row that sets the next pause. Call before `last` is set. */
  private countFailures({ trouble }: Poll): number {
    const code = trouble?.problem.code;
    // A restore that has got through at last needs only a moment more for the link to return.
    const wasStuck = this.last?.trouble?.problem.code === "restore-failed";
    if (!trouble || (wasStuck && code !== "restore-failed")) this.failures = this.notFound = 0;
    if (!trouble) return 0;
    this.failures++;
    // An outage says nothing about the device, and must not bring dormancy nearer.
    return code === "device-unknown" ? ++this.notFound : this.failures;
  }

  /** Ends early for a signal, for new settings, or when a clock that failed TLS has been set. */
  private async rest(pause: number): Promise<void> {
    const { world, stop } = this.session;
    const { clock } = world;
    const end = clock.monotonic() + pause;
    const awaitsClock = this.last?.trouble?.problem.code === "clock-wrong";
    const reasons = [stop, this.pollNow, this.reapply];
    if (!stop.isSet) startWaiter(world);
    this.features.lookAtWifi();
    world.releaseMemory?.();
    while (!reasons.some((flag) => flag.isSet) && clock.monotonic() < end) {
      const left = end - clock.monotonic();
      await sleep(
        clock,
        awaitsClock ? Math.min(left, WATCH_PERIOD) : left,
        this.session.nudge,
        ...reasons,
      );
      if (this.session.nudge.take() && this.rounds.refreshSettings()) return;
      const step = clock.wall() - clock.monotonic() - this.clockOffset;
      if (awaitsClock && Math.abs(step) > CLOCK_STEP) {
        // Health samples have been failing on the same clock.
        this.health?.sendNow();
        return;
      }
    }
  }

  private publish(changes: Partial<Notice>): void {
    const { files, log } = this.session.world;
    const own = [this.last?.trouble?.problem, this.healthProblem].filter((item) => !!item);
    own.push(...this.features.problems);
    this.notice = { ...this.notice, ...changes, problems: own };
    this.problemLog.update([...this.rounds.settings.problems, ...own]);
    tolerate(log, "publish the status", () => writeNote(files, "daemon", this.notice));
  }
}
