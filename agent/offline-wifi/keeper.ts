/** The daemon's part: probing, and having netifd follow the verdict. */
import { explainError } from "../problems/explain.ts";
import { type Problem, Refusal } from "../problems/problem.ts";
import type { Session } from "../session.ts";
import { readNote, removeNote, tryRunLock, writeNote } from "../store/run-folder.ts";
import { readPhase } from "../transaction/phase.ts";
import type { Files } from "../world/files.ts";
import { type Flag, sleep } from "../world/wait.ts";
import { type Rule, reachesInternet, readRule } from "./rule.ts";
import { restage, splitStaged, type WifiNote } from "./switches.ts";
import { judge } from "./verdict.ts";

/** Milliseconds between looks while a change is under way, and while there is no rule. */
const BUSY_PAUSE = 1000;
const IDLE_PAUSE = 60_000;

function noteOf(files: Files): WifiNote {
  return readNote<WifiNote>(files, "wifi") ?? {};
}

/** Acts unless a change is under way, whose trial must meet no radio that it did not switch. */
function betweenChanges(files: Files, act?: () => void): boolean {
  const lock = tryRunLock(files, "transaction");
  try {
    if (!lock || readPhase(files) === "unconfirmed") return false;
    act?.();
    return true;
  } finally {
    lock?.release();
  }
}

/** Takes in a round, if there was one, and stages what follows. Without a rule, that is nothing. */
function record({ world }: Session, rule: Rule | undefined, reached: boolean | undefined): void {
  const { files, log } = world;
  const before = noteOf(files);
  const note: WifiNote = rule
    ? {
        ...before,
        ...(reached !== undefined && judge(before, reached, rule.offline_threshold)),
        named: rule.add_hostname_to_ssid,
      }
    : { ...before, online: undefined };
  if (JSON.stringify(note) !== JSON.stringify(before)) writeNote(files, "wifi", note);
  if (rule && note.online !== before.online) {
    log("info", `offline Wi-Fi: the internet is ${note.online ? "" : "un"}reachable`);
  }
  restage(files);
  if (!rule && !noteOf(files).stale) removeNote(files, "wifi");
}

async function reload({ world: { files, ubus } }: Session): Promise<void> {
  // The reload would put them into force, with no countdown to undo them.
  if (splitStaged(files, "network")[1]) {
    throw new Refusal("staged-changes", "offline Wi-Fi waits for the staged changes to network");
  }
  await ubus.call("network", "reload").catch((error) => {
    throw new Refusal("no-ubus", `offline Wi-Fi could not reload netifd: ${error.message}`);
  });
  betweenChanges(files, () => writeNote(files, "wifi", { ...noteOf(files), stale: false }));
}

/** Runs until the daemon stops, and leaves the radios as they are. `wake` has it look at its files. */
export async function keepWifi(
  session: Session,
  wake: Flag,
  report: (problems: readonly Problem[]) => void,
): Promise<void> {
  const { world, stop } = session;
  const { files, clock } = world;
  let probed = -Infinity;
  let interval = IDLE_PAUSE;

  /** Gives the pause before the next, or undefined when a change is in the way. */
  async function turn(problems: Problem[]): Promise<number | undefined> {
    if (!betweenChanges(files)) return undefined;
    const rule = readRule(files, problems);
    interval = rule ? rule.interval * 1000 : IDLE_PAUSE;
    let reached: boolean | undefined;
    if (rule && clock.monotonic() >= probed + interval) {
      reached = await reachesInternet(session, rule);
      probed = clock.monotonic();
    }
    if (stop.isSet || !betweenChanges(files, () => record(session, rule, reached)))
      return undefined;
    if (noteOf(files).stale) await reload(session);
    return rule ? probed + interval - clock.monotonic() : interval;
  }

  while (!stop.isSet) {
    wake.take();
    const problems: Problem[] = [];
    const pause = await turn(problems).catch((error) => {
      problems.push(explainError(error));
      return interval;
    });
    if (pause !== undefined) report(problems);
    await sleep(clock, pause ?? BUSY_PAUSE, stop, wake);
  }
}
