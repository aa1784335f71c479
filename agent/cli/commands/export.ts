import { exportUci } from "../../../ubus-bindings/uci/write.ts";
import { Refusal } from "../../problems/problem.ts";
import { CONFIG_FOLDER, listPackages, readPackage } from "../../router/packages.ts";
import { oneLine } from "../../text/cut.ts";
import { type Invocation, UsageError } from "../command.ts";
import { packageData } from "../package-data.ts";

/** A damaged package is named on standard error, and does not keep the others from printing. */
export function run({ launch, world, operands, flags, print }: Invocation): number {
  if (!flags.has("uci")) throw new UsageError("export needs --uci, the one format that it prints");
  const { files } = world;
  const [wanted] = operands;
  const names = listPackages(files).filter((name) => wanted === undefined || name === wanted);
  if (wanted !== undefined && names.length === 0) {
    throw new Refusal(
      "not-found",
      `there is no package ${JSON.stringify(wanted)} in ${CONFIG_FOLDER}`,
    );
  }
  const packages = names.flatMap((name) => {
    try {
      return readPackage(files, name) ?? [];
    } catch (error) {
      if (!(error instanceof Refusal) || wanted !== undefined) throw error;
      launch.terminal.err(`belay: ${oneLine(error.message)}\n`);
      return [];
    }
  });
  print({ packages: packages.map(packageData) }, packages.map(exportUci).join(""));
  return packages.length === names.length ? 0 : 1;
}
