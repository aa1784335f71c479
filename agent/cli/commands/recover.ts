import { Refusal } from "../../problems/problem.ts";
import { readNetwork } from "../../router/network.ts";
import { openSession } from "../../session.ts";
import { SOFTWARE_DEBT } from "../../store/paths.ts";
import { type Recovery, recover } from "../../transaction/recover.ts";
import type { Invocation } from "../command.ts";

const TEXTS: Record<Recovery["kind"], string> = {
  nothing: "Nothing to recover.",
  "in-progress": "A change is under way, and the process that made it will decide it.",
  restored: "An unconfirmed change was rolled back.",
  "set-aside": "An unconfirmed change from other firmware was set aside.",
};

export async function run({ world, print }: Invocation): Promise<number> {
  const session = openSession(world);
  const { kind } = await recover(session, { earlyBoot: true });
  // The boot, when netifd is not yet there, must not wait for a package manager.
  if (world.files.stat(SOFTWARE_DEBT) && (await readNetwork(world))) {
    const left = await (await import("../../software/settle.ts")).settleSoftware(session);
    if (left) throw new Refusal(left.code, left.message);
  }
  print({ outcome: kind }, `${TEXTS[kind]}\n`);
  return 0;
}
