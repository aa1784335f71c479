/** `netjson-monitoring --dump`. */
import { collectSample } from "../health/sample.ts";
import { readSettings } from "../settings/read.ts";
import type { OldInvocation } from "./command.ts";

/** Only the devices named get their traffic counters, whatever the settings say. */
export async function dump({ launch, world, operands }: OldInvocation): Promise<number> {
  const monitored_interfaces = operands.join(" ").match(/[^\s,"]+/g) ?? [];
  const overrides = { monitoring: { monitored_interfaces } };
  const { settings } = readSettings((path) => world.files.read(path), overrides);
  launch.terminal.out(`${JSON.stringify(await collectSample(world, settings))}\n`);
  return 0;
}
