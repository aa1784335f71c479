import { exportUci } from "../../../ubus-bindings/uci/write.ts";
import { Refusal } from "../../problems/problem.ts";
import { CONFIG_FOLDER, listPackages, readPackage } from "../../router/packages.ts";
import { oneLine } from "../../text/cut.ts";
import type { Invocation } from "../command.ts";
import { packageData } from "../package-data.ts";

/** A damaged package is named on standard error, and does not keep the others from printing. */
export async function run({ launch, world, operands, flags, print }: Invocation): Promise<number> {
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
  if (flags.has("uci")) {
    print({ packages: packages.map(packageData) }, packages.map(exportUci).join(""));
  } else {
    const { exportTemplate } = await import("../../netjson/export/template.ts");
    const { config, notes } = exportTemplate(packages);
    for (const note of notes) launch.terminal.err(`belay: ${note}\n`);
    print(config, `${JSON.stringify(config, null, 2)}\n`);
  }
  return packages.length === names.length ? 0 : 1;
}
