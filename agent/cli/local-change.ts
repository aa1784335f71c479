/** What the commands that make a local change have in common. */
import { type Request, type Result, runLocalChange } from "../local/client.ts";
import { openSession } from "../session.ts";
import { type Invocation, UsageError } from "./command.ts";

const LONGEST_TIMEOUT = 24 * 3600;

/** In seconds. */
export function timeoutOf({ flags }: Invocation): number | undefined {
  const typed = flags.get("timeout")?.at(-1);
  if (typed === undefined) return undefined;
  const seconds = /^\d+(?:\.\d+)?$/.test(typed) ? Number(typed) : 0;
  if (seconds < 1 || seconds > LONGEST_TIMEOUT) {
    throw new UsageError(`--timeout takes a number of seconds from 1 to ${LONGEST_TIMEOUT}`);
  }
  return seconds;
}

function describe(result: Result, unchanged: string): string {
  switch (result.state) {
    case "unchanged":
      return unchanged;
    case "confirmed":
      return `The change is confirmed, as generation ${result.generation}.`;
    case "counting":
      return `The change is live. Run \`belay confirm\` within ${result.seconds} s to keep it.\nOtherwise it is undone, as it is by \`belay rollback\` or a reboot.`;
  }
}

export async function makeLocalChange(
  invocation: Invocation,
  request: Pick<Request, "task" | "command">,
  unchanged: string,
): Promise<number> {
  const { launch, world, print } = invocation;
  const probing = (seconds: number): void =>
    launch.terminal.err(
      `The change is live. Waiting up to ${seconds} s for the controller to answer through it,\nor for \`belay confirm\` in another session.\n`,
    );
  const timeout = timeoutOf(invocation);
  const result = await runLocalChange(openSession(world), { ...request, timeout, probing });
  const data =
    result.state === "counting"
      ? { outcome: "pending", secondsLeft: result.seconds }
      : {
          outcome: result.state,
          generation: result.state === "confirmed" ? result.generation : undefined,
        };
  print(data, `${describe(result, unchanged)}\n`);
  return 0;
}
