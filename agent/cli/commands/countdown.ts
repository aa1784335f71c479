import { work } from "../../local/worker.ts";
import { openSession } from "../../session.ts";
import type { Invocation } from "../command.ts";

export async function run({ world }: Invocation): Promise<number> {
  await work(openSession(world));
  return 0;
}
