import { type Change, history } from "../../methods/history.ts";
import { cut, oneLine } from "../../text/cut.ts";
import { columns } from "../columns.ts";
import type { Invocation } from "../command.ts";

function describe({ packages, files, problem }: Change): string {
  const what = [...packages, ...(files > 0 ? [`${files} other file${files > 1 ? "s" : ""}`] : [])];
  return [what.join(", "), problem && cut(oneLine(problem.message), 100)]
    .filter(Boolean)
    .join(": ");
}

export function run({ world, print }: Invocation): number {
  const data = history(world.files);
  const rows = data.changes.map((change) => [
    `${change.generation ?? "-"}${change.generation === data.current ? "*" : ""}`,
    change.time,
    change.source,
    change.outcome,
    describe(change),
  ]);
  const table = columns([["Generation", "Time", "Source", "Outcome", "Change"], ...rows]);
  print(data, rows.length > 0 ? table : "There is no history yet.\n");
  return 0;
}
