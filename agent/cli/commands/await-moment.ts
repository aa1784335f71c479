import { awaitMoment } from "../../local/waiter.ts";
import { openSession } from "../../session.ts";
import type { Invocation } from "../command.ts";

export async function run({ world }: Invocation): Promise<number> {
  await awaitMoment(openSession(world));
  return 0;
}
