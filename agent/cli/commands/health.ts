import { collectSample } from "../../health/sample.ts";
import { readSettings } from "../../settings/read.ts";
import type { Invocation } from "../command.ts";

export async function run({ world, print }: Invocation): Promise<number> {
  const { settings } = readSettings((path) => world.files.read(path));
  const sample = await collectSample(world, settings);
  print(sample, `${JSON.stringify(sample, null, 2)}\n`);
  return 0;
}
