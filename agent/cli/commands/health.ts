import { prometheusText } from "../../health/prometheus.ts";
import { collectSample } from "../../health/sample.ts";
import { summary } from "../../health/summary.ts";
import { hasSwappedCounters } from "../../health/wireless/collect.ts";
import { readSettings } from "../../settings/read.ts";
import { type Invocation, UsageError } from "../command.ts";

export async function run({ launch, world, flags, print }: Invocation): Promise<number> {
  const wantsMetrics = flags.has("prometheus");
  if (wantsMetrics && flags.has("json"))
    throw new UsageError("give --json or --prometheus, not both");
  const wantsSample = flags.has("json") || !(wantsMetrics || launch.terminal.interactive);
  // `monitored_interfaces` chooses the server's charts, and has no say in the other two forms.
  const overrides = wantsSample ? {} : { monitoring: { monitored_interfaces: ["*"] } };
  const { settings } = readSettings((path) => world.files.read(path), overrides);
  const sample = await collectSample(world, settings);
  const isSwapped = (device: string): boolean => hasSwappedCounters(world, device);
  const render = wantsMetrics ? prometheusText : summary;
  print(sample, wantsSample ? `${JSON.stringify(sample, null, 2)}\n` : render(sample, isSwapped));
  return 0;
}
