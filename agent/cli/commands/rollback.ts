import { requireGeneration } from "../../history/generations.ts";
import { decidePending } from "../../methods/decide.ts";
import { openSession } from "../../session.ts";
import { type Invocation, UsageError } from "../command.ts";
import { makeLocalChange } from "../local-change.ts";

export async function run(invocation: Invocation): Promise<number> {
  const { world, operands, print } = invocation;
  const [generation] = operands;
  if (generation === undefined) {
    print(await decidePending(openSession(world), "rollback"), "The change was rolled back.\n");
    return 0;
  }
  if (!/^\d+$/.test(generation))
    throw new UsageError("N is a generation's number, from `belay history`");
  const { number } = requireGeneration(world.files, generation);
  const task = { kind: "return", generation } as const;
  return await makeLocalChange(
    invocation,
    { task },
    `The router already matches generation ${number}.`,
  );
}
