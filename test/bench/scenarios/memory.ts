import { median } from "../figure.ts";
import { applyRules, RULES } from "../firewall.ts";
import { Rig } from "../rig.ts";
import { type Scenario, staggered } from "../scenario.ts";
import { peakOf, pssOf } from "../usage.ts";

async function measure(rig: Rig): Promise<Record<"fresh" | "after" | "peak", number>> {
  const fresh = pssOf(rig.pid);
  await applyRules(rig, RULES);
  await applyRules(rig, RULES, 1);
  return { fresh, after: pssOf(rig.pid), peak: peakOf(rig.pid) };
}

const memory: Scenario = async ({ belay }) => {
  const runs = await staggered(3, () => Rig.with(belay, {}, measure));
  const of = (key: keyof (typeof runs)[number]): number => median(runs.map((run) => run[key]));
  return [
    { what: "Idle PSS, fresh", unit: "MB", belay: of("fresh"), limit: 4 },
    { what: "Idle PSS, after applies", unit: "MB", belay: of("after"), limit: 4 },
    { what: "Peak memory", unit: "MB", belay: of("peak"), limit: 8 },
  ];
};
export default memory;
