import { openSession } from "../../session.ts";
import { type Recovery, recover } from "../../transaction/recover.ts";
import type { Invocation } from "../command.ts";

const TEXTS: Record<Recovery["kind"], string> = {
  nothing: "Nothing to recover.",
  "in-progress": "A change is under way, and the process that made it will decide it.",
  restored: "An unconfirmed change was rolled back.",
  "set-aside": "An unconfirmed change from other firmware was set aside.",
};

export async function run({ world, print }: Invocation): Promise<number> {
  const { kind } = await recover(openSession(world), { earlyBoot: true });
  print({ outcome: kind }, `${TEXTS[kind]}\n`);
  return 0;
}
