import { decidePending } from "../../methods/decide.ts";
import { openSession } from "../../session.ts";
import type { Invocation } from "../command.ts";

export async function run({ world, print }: Invocation): Promise<number> {
  print(await decidePending(openSession(world), "confirm"), "The change is confirmed.\n");
  return 0;
}
