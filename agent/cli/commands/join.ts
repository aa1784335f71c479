import { join } from "../../methods/join.ts";
import { openSession } from "../../session.ts";
import type { Invocation } from "../command.ts";

export async function run({ world, operands, print }: Invocation): Promise<number> {
  const [url = "", secret] = operands;
  const joined = await join(openSession(world), url, secret);
  const who = `${joined.isNew ? "new" : "existing"} device ${joined.hostname ?? ""}`.trimEnd();
  const next = joined.daemonRunning
    ? "The daemon is fetching its configuration; `belay status` shows how that goes."
    : "The daemon is not running. Start it with `/etc/init.d/belay start`, or run `belay sync`.";
  print(joined, `Registered with ${joined.url} as ${who}, id ${joined.uuid}.\n${next}\n`);
  return 0;
}
