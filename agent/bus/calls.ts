/**
 * Answers ubus calls. All but `status` run as the command itself in a short-lived child,
 * `belay answer`, so that they take neither the daemon's memory nor its time. The two meet through
 * a note in RAM, which keeps a secret out of `ps`.
 */
import type { UbusTable } from "../../ubus-bindings/ubus/bus.ts";
import { Status, UbusError } from "../../ubus-bindings/ubus/error.ts";
import { status } from "../methods/status.ts";
import { CURES } from "../problems/catalog.ts";
import { explainError } from "../problems/explain.ts";
import { type Problem, Refusal } from "../problems/problem.ts";
import { describeExit } from "../services/scripts.ts";
import type { Session } from "../session.ts";
import { readNote, removeNote, writeNote } from "../store/run-folder.ts";
import { recordView } from "../takeover/takeover.ts";
import { Flag, sleep, unless, within } from "../world/wait.ts";
import { commandLine } from "./command-line.ts";

/** The daemon writes `words`, and the child replaces them with `reply`. */
export interface CallNote {
  readonly words?: readonly string[];
  readonly reply?: UbusTable;
}

/** LuCI gives up after 20 s, and the `ubus` tool after 30 s. */
const PATIENCE = 18_000;
const LOOK_PERIOD = 50;
const MOST_WAITING = 8;

function refusal(problem: Problem): UbusTable {
  return { problem: { ...problem, cure: CURES[problem.code] } };
}

/** One child runs in each lane, so a slow call holds up neither a quick one nor a decision. */
function laneOf(method: string, args: UbusTable): string {
  if (/history|diff|health/.test(method)) return "read";
  return /sync|join/.test(method) || (args.generation ?? null) !== null ? "change" : method;
}

export class Calls {
  private readonly session: Session;
  private readonly lanes = new Map<string, { isTaken?: boolean; waiting: number }>();
  private count = 0;

  constructor(session: Session) {
    this.session = session;
  }

  async answer(method: string, args: UbusTable): Promise<UbusTable> {
    const { world } = this.session;
    const words = commandLine(method, args);
    if (!words) {
      const message = `${method} was called with a wrong, unknown or missing argument`;
      throw new UbusError(Status.InvalidArgument, message, refusal({ code: "bad-call", message }));
    }
    try {
      // A page polls it during a countdown, when starting a process would cost too much.
      if (method === "status") return status(world, await recordView(world)) as object as UbusTable;
      return await this.inLane(laneOf(method, args), words);
    } catch (error) {
      return refusal(explainError(error));
    }
  }

  private async inLane(name: string, words: string[]): Promise<UbusTable> {
    const { world, stop } = this.session;
    const { clock } = world;
    const start = clock.monotonic();
    const lane = this.lanes.get(name) ?? { waiting: 0 };
    this.lanes.set(name, lane);
    // Half of the time is kept for the work itself.
    while (
      lane.isTaken &&
      lane.waiting < MOST_WAITING &&
      clock.monotonic() < start + PATIENCE / 2
    ) {
      lane.waiting++;
      await sleep(clock, LOOK_PERIOD);
      lane.waiting--;
    }
    if (lane.isTaken || stop.isSet) throw new Refusal("busy", "belay is busy with other calls");

    lane.isTaken = true;
    const [method = ""] = words;
    // What the others do must not be cut short. `sync` only waits for the daemon's own poll.
    const mayEnd = !/join|confirm|rollback/.test(method);
    const abandon = new Flag();
    const unwatch = stop.watch(() => mayEnd && abandon.set());
    const work = this.inChild(words, abandon).finally(() => {
      lane.isTaken = false;
      unwatch();
    });
    const reply = await within(clock, start + PATIENCE - clock.monotonic(), work);
    if (reply) return reply;
    if (mayEnd) abandon.set();
    if (!mayEnd || method === "sync") return { outcome: "running" };
    throw new Refusal("busy", `${method} takes too long for ubus; run \`belay ${method}\``);
  }

  private async inChild(words: string[], abandon: Flag): Promise<UbusTable> {
    const { files, processes } = this.session.world;
    const id = `${processes.pid}.${++this.count}`;
    const name = `call.${id}` as const;
    try {
      writeNote(files, name, { words });
      const exit = await unless(abandon, processes.detach(["answer", id]));
      const reply = readNote<CallNote>(files, name)?.reply;
      if (reply) return reply;
      throw new Refusal(
        "interrupted",
        `\`belay ${words[0]}\` ${describeExit(exit) ?? "left no word"}`,
      );
    } finally {
      removeNote(files, name);
    }
  }
}
