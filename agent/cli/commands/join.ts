import { join } from "../../methods/join.ts";
import { openSession } from "../../session.ts";
import { type Invocation, UsageError } from "../command.ts";

export async function run(invocation: Invocation): Promise<number> {
  const { world, operands, flags, print } = invocation;
  const discovers = flags.has("discover");
  const secret = operands[discovers ? 0 : 1];
  if (discovers && secret?.includes("://")) throw new UsageError("--discover takes no URL");
  const url = discovers
    ? await (await import("../choose-controller.ts")).chooseController(invocation)
    : operands[0];
  if (url === undefined) return 1;
  const joined = await join(openSession(world), url, secret);
  const who = `${joined.isNew ? "new" : "existing"} device ${joined.hostname ?? ""}`.trimEnd();
  const next = joined.daemonRunning
    ? "The daemon is fetching its configuration; `belay status` shows how that goes."
    : "The daemon is not running. Start it with `/etc/init.d/belay start`, or run `belay sync`.";
  print(joined, `Registered with ${joined.url} as ${who}, id ${joined.uuid}.\n${next}\n`);
  return 0;
}
