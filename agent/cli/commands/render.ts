import { exportUci } from "../../../ubus-bindings/uci/write.ts";
import { readInput } from "../../input/read.ts";
import { oneLine } from "../../text/cut.ts";
import type { Invocation } from "../command.ts";
import { packageData } from "../package-data.ts";

/** Standard output holds UCI alone, so that it can go to `uci import` or `belay apply -`. */
export async function run(invocation: Invocation): Promise<number> {
  const { launch, operands, flags, print } = invocation;
  const [file = "-"] = operands;
  const { target, belay } = await readInput(invocation, file, { unknownVariables: "warn" });
  const { warnings = [] } = target;
  const packages = [...target.packages.values()].map(({ uci }) => uci);
  const files = [...target.files].map(([path, { mode, content }]) => ({
    path,
    mode: mode.toString(8).padStart(4, "0"),
    contents: content,
  }));
  const note = (text: string): void => launch.terminal.err(`belay: ${oneLine(text)}\n`);
  for (const warning of warnings) note(`warning: ${warning}`);
  if (flags.has("json")) {
    print({ packages: packages.map(packageData), files, belay, warnings }, "");
    return 0;
  }
  for (const { path, mode } of files) note(`also the file ${path} (${mode}); --json shows it`);
  print(undefined, packages.map(exportUci).join(""));
  return 0;
}
