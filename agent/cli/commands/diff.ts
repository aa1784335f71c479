import type { Difference } from "../../diff/difference.ts";
import { printDifferences, wantsColour } from "../../diff/print.ts";
import { diff } from "../../methods/diff.ts";
import { recordView } from "../../takeover/takeover.ts";
import type { Invocation } from "../command.ts";

export async function run({ launch, world, operands, print }: Invocation): Promise<number> {
  const found = diff(world, operands[0], operands[1], await recordView(world));
  const { from, to, changes, drift, staged, unconfirmed } = found;
  const part = (title: string, differences: readonly Difference[]): string | false =>
    differences.length > 0 && `${title}:\n${printDifferences(differences, wantsColour(launch))}`;
  const span = to === null ? `since generation ${from}` : `from generation ${from} to ${to}`;
  const parts = [
    unconfirmed && "A change is unconfirmed, and counts among the differences.\n",
    part("Drift from what the controller sent", drift),
    part(`${drift.length > 0 ? "Other changes" : "Changes"} ${span}`, changes),
    part("Staged with uci, not committed", staged),
  ].filter(Boolean);
  const nothing = `No differences${from === null ? ", and no generation to compare with" : ` ${span}`}.\n`;
  print(found, parts.join("\n") || nothing);
  return 0;
}
