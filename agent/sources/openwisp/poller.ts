/** One poll of a registered device, and the little that is remembered between polls. */
import { tolerate } from "../../problems/explain.ts";
import type { Session } from "../../session.ts";
import { readSettingsOrThrow } from "../../settings/read.ts";
import type { Settings } from "../../settings/settings.ts";
import { hasMarker, setMarker } from "../../store/markers.ts";
import { OPENWISP_CHECKSUM } from "../../store/paths.ts";
import { readHead } from "../../store/record.ts";
import { noteFailure } from "../../transaction/failure.ts";
import { readPhase } from "../../transaction/phase.ts";
import { unless } from "../../world/wait.ts";
import { decide, isReportDue, readSituation, type Situation } from "../decide.ts";
import type { Answer, Poll, Trouble } from "../poll.ts";
import { Retries } from "../retries.ts";
import { asDevice, type Device, fetchChecksum } from "./client.ts";
import { currentManagementIp } from "./enrol.ts";
import { Informer } from "./informer.ts";
import { deliverReport } from "./report.ts";
import { type Update, update } from "./update.ts";

/** One mismatch is a configuration saved between two calls; this many in a row is a fault. */
const MISMATCHES_TO_REPORT = 3;
const MANAGEMENT_TRIES = 3;
const OUTDATED_PAUSE = 1000;

export class Poller {
  /** Stays set until a try has taken place. */
  forced = false;
  private readonly session: Session;
  private readonly retries: Retries;
  private readonly informer: Informer;
  private checksumFileWasMissing = false;
  private shownChecksum: string | undefined;
  private wasUnknown = false;
  private mismatches = { checksum: "", count: 0 };
  private pollsWithoutAddress = 0;

  constructor(session: Session) {
    this.session = session;
    this.retries = new Retries(session.world);
    this.informer = new Informer(session);
  }

  /** `prompted` when a person or the server asked for this poll. */
  async poll(device: Device, settings: Settings, prompted: boolean): Promise<Poll> {
    const { world, stop } = this.session;
    const managementIp = await currentManagementIp(world, device);
    const answer =
      (await this.informer.inform(device)) ??
      (await unless(stop, fetchChecksum(world, device, { managementIp })));
    if (!answer.ok) {
      this.wasUnknown ||= answer.problem.code === "device-unknown";
      return { outcome: "failed", contact: false, trouble: answer };
    }
    this.informer.reached();
    const poll = await this.follow(device, settings, answer.value, { managementIp, prompted });
    const dueIn = Math.min(poll.dueIn ?? Infinity, this.addressDueIn(device, managementIp));
    return { ...poll, dueIn };
  }

  /** A tunnel gets its address a little after the poll that set it up. */
  private addressDueIn(device: Device, address: string | undefined): number {
    const isMissing = device.management_interface !== undefined && address === undefined;
    this.pollsWithoutAddress = isMissing ? this.pollsWithoutAddress + 1 : 0;
    const soon = isMissing && this.pollsWithoutAddress <= MANAGEMENT_TRIES;
    return soon ? device.management_interval * 1000 : Infinity;
  }

  private situation(device: Device, checksum: string): Situation {
    return readSituation(this.session, { uuid: device.uuid, checksum, forced: this.forced });
  }

  /** The server's firmware upgrader deletes this file to ask for a fresh apply. */
  private noticeDeletedChecksum(): void {
    const { files } = this.session.world;
    if (!this.checksumFileWasMissing && files.stat(OPENWISP_CHECKSUM)) return;
    // Until a change has been swept up, its checksum file may merely be late.
    if (readPhase(files) !== "idle") return;
    const isMissing = !files.stat(OPENWISP_CHECKSUM) && readHead(files).applied !== undefined;
    this.forced ||= isMissing && !this.checksumFileWasMissing;
    this.checksumFileWasMissing = isMissing;
  }

  /** Scripts read the last checksum served from this file, and delete it to ask for a fresh apply. */
  private showServed(checksum: string): void {
    const { files, log } = this.session.world;
    tolerate(log, "note the checksum", () => {
      const isDeleted = this.shownChecksum !== undefined && !hasMarker(files, "checksum");
      this.forced ||= isDeleted;
      if (checksum === this.shownChecksum && !isDeleted) return;
      this.shownChecksum = undefined;
      setMarker(files, "checksum", true, `${checksum}\n`);
      this.shownChecksum = checksum;
    });
  }

  private async follow(
    device: Device,
    settings: Settings,
    checksum: string,
    { managementIp, prompted }: { managementIp: string | undefined; prompted: boolean },
  ): Promise<Poll> {
    this.noticeDeletedChecksum();
    this.showServed(checksum);
    const now = this.situation(device, checksum);
    const mayOweReport = this.wasUnknown || isReportDue(now);
    if (this.wasUnknown && now.attempt.reported) {
      // A device that has been activated again waits for a report, even on the same checksum.
      this.session.attempts.write({ ...now.attempt, reported: false });
    }
    this.wasUnknown = false;
    const trouble = mayOweReport ? await this.report(device, checksum) : undefined;

    const decision = decide(now);
    if (decision.kind === "unchanged") return { outcome: "unchanged", contact: true, trouble };
    if (decision.kind === "leave" || trouble?.retryAfter) {
      return { outcome: "failed", contact: true, trouble };
    }
    if (decision.kind === "retry") {
      const dueIn = this.retries.dueIn(decision.failure, settings, prompted);
      if (dueIn > 0) return { outcome: "failed", contact: true, trouble, dueIn };
    }
    const tries = decision.kind === "retry" ? decision.failure.tries : decision.tries;
    const attempt = { uuid: device.uuid, checksum, tries };
    const { files, log } = this.session.world;
    tolerate(log, "set applying_conf", () => setMarker(files, "applying_conf", true));
    try {
      return await this.tryAndReport({ device, settings, managementIp, attempt });
    } finally {
      tolerate(log, "clear applying_conf", () => setMarker(files, "applying_conf", false));
    }
  }

  private async tryAndReport(job: Update): Promise<Poll> {
    const { files } = this.session.world;
    const { checksum } = job.attempt;
    const hindrance = await update(this.session, job);
    if (hindrance && !this.isLastingMismatch(job, hindrance)) {
      return { outcome: "failed", contact: true, trouble: hindrance };
    }
    this.forced = false;
    this.noticeDeletedChecksum();
    const { failure } = this.session.attempts.read(readHead(files));
    if (failure) this.retries.tried(failure, job.settings);

    // A confirmed change may have brought a new url, identity or trust.
    const confirmed = failure
      ? undefined
      : readSettingsOrThrow((path) => files.read(path), this.session.overrides).settings;
    const device = (confirmed && asDevice(confirmed.controller)) ?? job.device;
    const outcome = failure ? "failed" : "applied";
    const served = await this.servedNow(device, checksum);
    if (served.ok && served.value !== checksum) {
      return { outcome, contact: true, dueIn: OUTDATED_PAUSE };
    }
    // Without an answer the report waits for a poll, as it might be about a configuration that is gone.
    const trouble = served.ok ? await this.report(device, checksum) : served;
    if (!failure) return { outcome, contact: true, trouble };
    const isRetried = decide(this.situation(device, checksum)).kind === "retry";
    const dueIn = isRetried ? this.retries.dueIn(failure, job.settings, false) : undefined;
    return { outcome, contact: true, trouble, dueIn };
  }

  /** A trial can take minutes, in which the operator may have saved another configuration. */
  private async servedNow(device: Device, checksum: string): Promise<Answer<string>> {
    const { world, stop } = this.session;
    if (!isReportDue(this.situation(device, checksum))) return { ok: true, value: checksum };
    const managementIp = await currentManagementIp(world, device);
    return await unless(stop, fetchChecksum(world, device, { managementIp }));
  }

  /** Notes the mismatch as the configuration's failure once it has lasted. */
  private isLastingMismatch({ attempt }: Update, { problem }: Trouble): boolean {
    if (problem.code !== "checksum-mismatch") return false;
    const { checksum } = attempt;
    const count = this.mismatches.checksum === checksum ? this.mismatches.count + 1 : 1;
    this.mismatches = { checksum, count };
    if (count < MISMATCHES_TO_REPORT) return false;
    const message = `${problem.message}, and has done so ${count} times in a row`;
    noteFailure(this.session, attempt, "not-ready", { ...problem, message });
    return true;
  }

  private async report(device: Device, checksum: string): Promise<Trouble | undefined> {
    const now = this.situation(device, checksum);
    return isReportDue(now) ? await deliverReport(this.session, device, now.attempt) : undefined;
  }
}
