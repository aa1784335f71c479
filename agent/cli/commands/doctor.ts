import { type Check, doctor } from "../../methods/doctor.ts";
import { logLine } from "../../problems/explain.ts";
import { oneLine } from "../../text/cut.ts";
import { columns } from "../columns.ts";
import type { Invocation } from "../command.ts";

function rowsOf({ name, result, detail, problems, warnings }: Check): string[][] {
  const [first = detail, ...more] = problems.map(logLine);
  return [
    [name, result, first],
    ...more.map((line) => ["", result, line]),
    ...warnings.flatMap((warning) => [
      ["", "warning", logLine(warning)],
      ["", "", warning.cure],
    ]),
  ].map((row) => row.map(oneLine));
}

export async function run({ world, print }: Invocation): Promise<number> {
  const diagnosis = await doctor(world);
  const { cause, checks } = diagnosis;
  const verdict = cause
    ? `Cause: ${oneLine(logLine(cause))}\nCure:  ${cause.cure}`
    : "No check failed.";
  print(diagnosis, `${columns(checks.flatMap(rowsOf))}\n${verdict}\n`);
  return cause ? 1 : 0;
}
