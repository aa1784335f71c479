/** What `plan` and `apply` have in common. */
import { momentOf } from "../declared/moment.ts";
import { type Declared, planDeclared } from "../declared/plan.ts";
import { readSecret } from "../declared/secrets.ts";
import type { Input } from "../input/input.ts";
import { readInput } from "../input/read.ts";
import { readSettingsOrThrow } from "../settings/read.ts";
import { readLedger } from "../store/ledger.ts";
import { recordView } from "../takeover/takeover.ts";
import { readPhase } from "../transaction/phase.ts";
import type { Invocation } from "./command.ts";

interface Checked extends Declared {
  readonly input: Input;
  /** The document's own moment. */
  readonly at: number | undefined;
}

/** Reads FILE and plans it against the router as it is, writing nothing. Throws `Refusal`. */
export async function checkDocument(invocation: Invocation): Promise<Checked> {
  const { world, operands } = invocation;
  const { files } = world;
  const input = await readInput(invocation, operands[0] as string, {
    unknownVariables: "refuse",
    readSecret: (path) => readSecret(files, path),
  });
  const { settings } = readSettingsOrThrow((path) => files.read(path));
  const declared = planDeclared(world, input, settings, readLedger(await recordView(world)));
  if (readPhase(files) === "unconfirmed")
    declared.plan.notes.push("another change is live, and still unconfirmed");
  return { ...declared, input, at: momentOf(input.belay, world.clock.wall()) };
}
