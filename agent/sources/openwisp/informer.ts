import { tolerate } from "../../problems/explain.ts";
import type { Session } from "../../session.ts";
import { readNote, writeNote } from "../../store/run-folder.ts";
import { unless } from "../../world/wait.ts";
import type { Trouble } from "../poll.ts";
import { type Device, updateInfo } from "./client.ts";
import { describeBoard } from "./identity.ts";

/** Sends update-info once a boot. It precedes the checksum, as `os` decides the UCI dialect. */
export class Informer {
  private readonly session: Session;
  private answered = false;
  private isDone = false;
  private hasHeldUpPoll = false;

  constructor(session: Session) {
    this.session = session;
  }

  /** Gives the trouble when the poll should wait too, which is never twice in a row. */
  async inform(device: Device): Promise<Trouble | undefined> {
    const { world, stop } = this.session;
    this.answered = false;
    this.isDone ||= readNote(world.files, "informed") !== undefined;
    if (this.isDone) return undefined;
    if (this.hasHeldUpPoll) {
      this.hasHeldUpPoll = false;
      return undefined;
    }
    const answer = await unless(stop, updateInfo(world, device, await describeBoard(world)));
    // With no reply, or one that asks for a pause, a second request would fare no better.
    if (!answer.ok && (answer.status === undefined || answer.retryAfter)) {
      this.hasHeldUpPoll = true;
      return answer;
    }
    // Old controllers lack the call, and a refusal would only be repeated.
    this.answered = answer.ok || answer.problem.code !== "controller-busy";
    return undefined;
  }

  /** Call when the same poll has reached the controller, so the answer was the controller's own. */
  reached(): void {
    const { files, log } = this.session.world;
    if (this.answered) tolerate(log, "note update-info", () => writeNote(files, "informed", {}));
  }
}
