import { requireGeneration } from "../../history/generations.ts";
import { cancelStaged } from "../../local/stage.ts";
import { decidePending } from "../../methods/decide.ts";
import { openSession } from "../../session.ts";
import { noteCancelled, stagedChecksum } from "../../sources/static/staged.ts";
import { isoTime } from "../../text/time.ts";
import { readPending } from "../../transaction/countdown.ts";
import { type Invocation, UsageError } from "../command.ts";
import { makeLocalChange } from "../local-change.ts";

export async function run(invocation: Invocation): Promise<number> {
  const { world, operands, print } = invocation;
  const [generation] = operands;
  if (generation === undefined) {
    const signed = stagedChecksum(world.files);
    const moment = readPending(world) ? undefined : cancelStaged(world);
    if (moment !== undefined) {
      if (signed) noteCancelled(openSession(world), signed);
      const at = isoTime(moment);
      print({ outcome: "cancelled", at }, `The change staged for ${at} is cancelled.\n`);
      return 0;
    }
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
