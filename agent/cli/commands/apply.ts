import { MOMENT_FORMS, parseMoment, timeUntil } from "../../declared/moment.ts";
import { applyTask } from "../../local/apply.ts";
import { readMoment } from "../../local/schedule.ts";
import { stageChange } from "../../local/stage.ts";
import { oneLine } from "../../text/cut.ts";
import { isoTime } from "../../text/time.ts";
import { checkStorage } from "../../transaction/check.ts";
import { type Invocation, UsageError } from "../command.ts";
import { checkDocument } from "../declared.ts";
import { makeLocalChange, timeoutOf } from "../local-change.ts";

/** The last router of a loop may be reached this late. Anything earlier is a slip of the hand. */
const MOST_LATE = 60_000;

function typedMoment({ flags, world }: Invocation): number | undefined {
  const typed = flags.get("at")?.at(-1);
  if (typed === undefined) return undefined;
  const now = world.clock.wall();
  const moment = parseMoment(typed, now);
  if (moment === undefined) throw new UsageError(`--at takes ${MOMENT_FORMS}`);
  if (moment < now - MOST_LATE) {
    throw new UsageError(
      `--at ${isoTime(moment)} has passed; the router's clock says ${isoTime(now)}`,
    );
  }
  return moment;
}

export async function run(invocation: Invocation): Promise<number> {
  const { launch, world, flags, print } = invocation;
  const timeout = timeoutOf(invocation);
  const typed = typedMoment(invocation);
  const { input, plan, change, device, at: declared } = await checkDocument(invocation);
  const note = (text: string): void => launch.terminal.err(`Note: ${oneLine(text)}\n`);
  for (const text of plan.notes) note(text);
  const task = applyTask(input, flags.has("no-confirm"));
  const at = typed ?? declared;
  const left = at === undefined ? 0 : timeUntil(at, world.clock.wall());
  const earlier = readMoment(world.files);
  if (earlier !== undefined) {
    note(`the change staged for ${isoTime(earlier)} ${left ? "is replaced" : "still waits"}`);
  }
  if (at === undefined || left === 0) {
    return await makeLocalChange(invocation, { task }, "The router already matches it.");
  }

  checkStorage(world.files, change);
  stageChange(world, at, { task, timeout });
  const when = left < Infinity ? `in ${Math.round(left / 1000)} s` : "once the clock has been set";
  const proof =
    device || task.unproven ? "" : "It will then be undone unless you run `belay confirm`.\n";
  print(
    { outcome: "staged", at: isoTime(at) },
    `The change is staged for ${isoTime(at)}, ${when}. \`belay rollback\` cancels it.\n${proof}`,
  );
  return 0;
}
