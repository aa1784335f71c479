import { diffFile } from "../../diff/files.ts";
import { maskHidden } from "../../diff/hidden.ts";
import { printDifferences, wantsColour } from "../../diff/print.ts";
import { describeStep } from "../../plan/describe.ts";
import { oneLine } from "../../text/cut.ts";
import { isoTime } from "../../text/time.ts";
import { fileSteps } from "../../transaction/change.ts";
import type { Invocation } from "../command.ts";
import { checkDocument } from "../declared.ts";

export async function run(invocation: Invocation): Promise<number> {
  const { plan, at } = await checkDocument(invocation);
  const changes = maskHidden(
    fileSteps(plan.steps).flatMap(({ path, before, after }) => diffFile(path, before, after)),
    plan.ledger.hidden,
  );
  const steps = plan.steps.map(describeStep);
  const named = (kind: string): string[] =>
    plan.steps.flatMap((step) => (step.kind === kind && "name" in step ? step.name : []));
  const data = {
    changes,
    steps,
    reload: named("reload"),
    restart: named("restart"),
    notes: plan.notes,
    at: at === undefined ? null : isoTime(at),
  };
  const list = (title: string, lines: readonly string[]): string =>
    lines.length > 0 ? `${title}:\n${lines.map((line) => `  ${oneLine(line)}\n`).join("")}` : "";
  const parts = [
    printDifferences(changes, wantsColour(invocation.launch)),
    list(data.at ? `Steps, at ${data.at}` : "Steps", steps) || "No changes.\n",
    list("Notes", plan.notes),
  ];
  invocation.print(data, parts.filter(Boolean).join("\n"));
  return 0;
}
