import { openSession } from "../../session.ts";
import { receive } from "../../sources/static/receive.ts";
import type { Invocation } from "../command.ts";

export async function run({ world }: Invocation): Promise<number> {
  await receive(openSession(world));
  return 0;
}
