/** One poll of the static source. While nothing changes, that is one request and no more. */
import { decodeText } from "../../../ubus-bindings/text.ts";
import { logLine, tolerate } from "../../problems/explain.ts";
import type { Problem } from "../../problems/problem.ts";
import type { Session } from "../../session.ts";
import type { Settings } from "../../settings/settings.ts";
import { SERIAL } from "../../store/paths.ts";
import { STATIC_DEVICE } from "../../store/record.ts";
import { isLocked, readNote, removeNote, writeNote } from "../../store/run-folder.ts";
import { md5Hex } from "../../text/md5.ts";
import { sleep } from "../../world/wait.ts";
import { type Decision, decide, readSituation } from "../decide.ts";
import type { Answer, Poll } from "../poll.ts";
import { Retries } from "../retries.ts";
import { BUSY } from "../try-once.ts";
import { deliver } from "./delivery.ts";
import { fetchDocument, fetchSignature } from "./fetch.ts";
import { type Place, placeOf } from "./place.ts";
import { stagedChecksum } from "./staged.ts";

/** Time for the second of two uploads to arrive. */
const UPLOAD_PAUSE = 2000;

/** The checksum only tells that something has changed; the signature alone vouches for it. */
interface Served {
  readonly checksum: string;
  /** Absent after a 304. */
  readonly body?: Uint8Array;
}

const STAGED: Poll = { outcome: "staged", contact: true };

function failed(more: Partial<Poll>): Poll {
  return { outcome: "failed", contact: true, ...more };
}

export class StaticPoller {
  /** Stays set until a try has taken place, or the document has been rejected. */
  forced = false;
  private readonly session: Session;
  private readonly retries: Retries;
  private last: { settings: Settings; mac: string } | undefined;
  private tagged: { url: string; etag: string | undefined; checksum: string } | undefined;
  /** In memory only: what nobody has signed must not wear the flash, nor displace a verdict. */
  private rejected: { grounds: string; problem: Problem } | undefined;

  constructor(session: Session) {
    this.session = session;
    this.retries = new Retries(session.world);
  }

  /** `prompted` when a person asked for this poll. */
  async poll(settings: Settings, prompted: boolean): Promise<Poll> {
    const { world, stop } = this.session;
    const knownMac = this.last?.settings === settings ? this.last.mac : undefined;
    const place = placeOf(world, settings, (path) => world.files.read(path), knownMac);
    this.last = { settings, mac: place.mac };
    const known = this.rejected?.problem.message;
    let poll = await this.look(place, prompted);
    if (poll.rejection?.code === "bad-signature" && poll.rejection.message !== known) {
      await sleep(world.clock, UPLOAD_PAUSE, stop);
      poll = await this.look(place, prompted);
    }
    if (!poll.trouble) this.show(poll.rejection);
    return poll;
  }

  /** Tells the log of a rejection once, and `status` for as long as it stands. */
  private show(rejection: Problem | undefined): void {
    const { files, log } = this.session.world;
    if (!rejection) this.rejected = undefined;
    tolerate(log, "note the rejection", () => {
      if (readNote<Problem>(files, "rejection")?.message === rejection?.message) return;
      if (!rejection) return removeNote(files, "rejection");
      log("error", `the document was not applied: ${logLine(rejection)}`);
      writeNote(files, "rejection", rejection);
    });
  }

  private async served(place: Place): Promise<Answer<Served>> {
    const { url } = place;
    const tagged = !this.forced && this.tagged?.url === url ? this.tagged : undefined;
    const answer = await fetchDocument(this.session, place, tagged?.etag);
    if (!answer.ok) return answer;
    const { status, headers, body } = answer.value;
    if (tagged && status === 304) return { ok: true, value: tagged };
    const etag = /^[ -~]{1,256}$/.exec(headers.get("etag") ?? "")?.[0];
    this.tagged = { url, etag, checksum: md5Hex(body) };
    return { ok: true, value: { checksum: this.tagged.checksum, body } };
  }

  private decide(checksum: string): Decision {
    return decide(
      readSituation(this.session, { uuid: STATIC_DEVICE, checksum, forced: this.forced }),
    );
  }

  /** The poll, if the decision leaves nothing to do just now. */
  private atRest(decision: Decision, { settings }: Place, prompted: boolean): Poll | undefined {
    if (decision.kind === "unchanged") return { outcome: "unchanged", contact: true };
    if (decision.kind === "leave") return failed({});
    const dueIn =
      decision.kind === "retry" ? this.retries.dueIn(decision.failure, settings, prompted) : 0;
    return dueIn > 0 ? failed({ dueIn }) : undefined;
  }

  private async look(place: Place, prompted: boolean): Promise<Poll> {
    const { files } = this.session.world;
    const answer = await this.served(place);
    if (!answer.ok) return failed({ contact: false, trouble: answer });
    const { checksum, body } = answer.value;
    if (!this.forced && stagedChecksum(files) === checksum) return STAGED;
    const decision = this.decide(checksum);
    const rest = this.atRest(decision, place, prompted);
    if (rest) return rest;
    if (isLocked(files, "transaction")) return failed({ trouble: BUSY });

    const signature = await fetchSignature(this.session, place);
    if (!signature.ok) return failed({ trouble: signature });
    const local = [SERIAL, ...place.settings.belay.trusted_key].map(
      (path) => files.stat(path)?.kind === "file" && files.read(path),
    );
    const grounds = md5Hex(JSON.stringify([checksum, signature.value, place, local]));
    if (!this.forced && grounds === this.rejected?.grounds)
      return failed({ rejection: this.rejected.problem });
    if (!body) {
      this.tagged = undefined;
      return await this.look(place, prompted);
    }

    const tries = decision.kind === "retry" ? decision.failure.tries : 0;
    const { trouble, rejection } = await deliver(this.session, {
      document: decodeText(body),
      signature: signature.value,
      place,
      attempt: { uuid: STATIC_DEVICE, checksum, tries },
    });
    if (trouble) return failed({ trouble });
    this.forced = false;
    this.rejected = rejection && { grounds, problem: rejection };
    return rejection ? failed({ rejection }) : this.afterTry(checksum, place);
  }

  private afterTry(checksum: string, place: Place): Poll {
    if (stagedChecksum(this.session.world.files) === checksum) return STAGED;
    const decision = this.decide(checksum);
    if (decision.kind === "unchanged") return { outcome: "applied", contact: true };
    if (decision.kind === "retry") this.retries.tried(decision.failure, place.settings);
    return this.atRest(decision, place, false) ?? failed({});
  }
}
