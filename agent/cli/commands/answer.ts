import type { CallNote } from "../../bus/calls.ts";
import { Refusal } from "../../problems/problem.ts";
import { readNote, removeNote, writeNote } from "../../store/run-folder.ts";
import { readPending } from "../../transaction/countdown.ts";
import type { Invocation } from "../command.ts";
import { main } from "../main.ts";

/** Characters of JSON. A ubus message holds 1 MiB, and its form can be three times as long. */
const LARGEST = 300_000;
/** The daemon encodes a reply in one go, which must not hold up a rollback. */
const LARGEST_IN_COUNTDOWN = 50_000;

export async function run({ launch, world, operands }: Invocation): Promise<number> {
  const name = `call.${operands[0]}` as const;
  const args = readNote<CallNote>(world.files, name)?.words;
  if (!args) return 1;
  // It may hold a secret.
  removeNote(world.files, name);
  const out = (text: string): void => {
    const reply: unknown = JSON.parse(text);
    if (JSON.stringify(reply).length > (readPending(world) ? LARGEST_IN_COUNTDOWN : LARGEST)) {
      throw new Refusal("over-limit", `the reply is too long for ubus; run \`belay ${args[0]}\``);
    }
    writeNote(world.files, name, { reply });
  };
  const terminal = { out, err(): void {}, interactive: false };
  return await main({ ...launch, args, terminal, open: () => world });
}
