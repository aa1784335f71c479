import { join } from "../../methods/join.ts";
import { openSession } from "../../session.ts";
import { type Invocation, UsageError } from "../command.ts";

export async function run(invocation: Invocation): Promise<number> {
  const { world, operands, flags, print } = invocation;
  let [url, secret] = operands;
  if (flags.has("discover")) {
    if (secret !== undefined || url?.includes("://"))
      throw new UsageError("--discover takes no URL");
    secret = url;
    url = await (await import("../choose-controller.ts")).chooseController(invocation);
    if (!url) return 1;
  }
  if (url === undefined) throw new UsageError("join needs its URL");
  const joined = await join(openSession(world), url, secret);
  const who = `${joined.isNew ? "new" : "existing"} device ${joined.hostname ?? ""}`.trimEnd();
  const next = joined.daemonRunning
    ? "The daemon is fetching its configuration; `belay status` shows how that goes."
    : "The daemon is not running. Start it with `/etc/init.d/belay start`, or run `belay sync`.";
  print(joined, `Registered with ${joined.url} as ${who}, id ${joined.uuid}.\n${next}\n`);
  return 0;
}
