import { CURES } from "../../problems/catalog.ts";
import type { Session } from "../../session.ts";
import type { Attempt, Failure } from "../../store/attempt.ts";
import { cut, oneLine, withoutSecrets } from "../../text/cut.ts";
import { secureDecision } from "../../transaction/decided.ts";
import { unless } from "../../world/wait.ts";
import { MOST_TRIES, willBeRetried } from "../decide.ts";
import type { Trouble } from "../poll.ts";
import { type Device, reportStatus } from "./client.ts";

/** The server neither cuts nor refuses a longer one; its database does. */
const LONGEST_REASON = 1024;

/** Other first words may be names, such as `wan` or a host's, which keep their spelling. */
const PLAIN_START = /^(?:the|another|cannot|storage failed|unexpected) /;

/** What has become of the change, and what will. */
export function outlook(failure: Failure): string {
  switch (failure.verdict) {
    case "faulty":
      return "Nothing was changed.";
    case "not-ready":
      return "It will be tried again.";
    case "blamed":
      return "The router is back on its former configuration and will not try this one again.";
    case "inconclusive":
      return willBeRetried(failure)
        ? `The change may not be to blame, so it will be tried again (try ${failure.tries} of ${MOST_TRIES}).`
        : `After ${MOST_TRIES} tries it will not be tried again.`;
  }
}

/** The cause comes first, because lists and notifications show only the start. */
export function errorReason(failure: Failure, secrets: readonly (string | undefined)[]): string {
  const { code, message } = failure.problem;
  const end = ` ${outlook(failure)} ${CURES[code] ?? ""} [${code}]`;
  const cause = oneLine(withoutSecrets(message, secrets))
    .replace(PLAIN_START, (words) => words.charAt(0).toUpperCase() + words.slice(1))
    .replace(/([^.?])$/, "$1.");
  return cut(cause, LONGEST_REASON - end.length) + end;
}

/** Tells the controller how the attempt ended, and remembers that it has been told. */
export async function deliverReport(
  { world, stop, attempts }: Session,
  device: Device,
  { failure }: Attempt,
): Promise<Trouble | undefined> {
  if (!failure) secureDecision(world.files);
  const reason = failure && errorReason(failure, [device.key, device.shared_secret]);
  let answer = await unless(
    stop,
    reportStatus(world, device, failure ? "error" : "applied", reason),
  );
  // django-netjsonconfig before 0.9 knows success only as "running".
  if (!answer.ok && answer.status === 403 && !failure) {
    answer = await unless(stop, reportStatus(world, device, "running"));
  }
  if (!answer.ok) return answer;
  attempts.write({ failure, reported: true });
  world.log("info", `reported ${failure ? "error" : "applied"} to the controller`);
  if (answer.value.state === "deactivated") {
    world.log("info", "the controller has deactivated this device");
  }
  return undefined;
}
