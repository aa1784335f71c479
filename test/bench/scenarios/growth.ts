import { median } from "../figure.ts";
import { applyRules, RULES } from "../firewall.ts";
import { Rig } from "../rig.ts";
import { type Scenario, staggered } from "../scenario.ts";

const growth: Scenario = async ({ belay }) => {
  const cpuFor = async (rules: number): Promise<number> => {
    const both = async (rig: Rig): Promise<number> =>
      (await applyRules(rig, rules)) + (await applyRules(rig, rules, 1));
    return median(await staggered(3, () => Rig.with(belay, {}, both)));
  };
  const [few, many] = await Promise.all([cpuFor(RULES), cpuFor(10 * RULES)]);
  const note = `${few.toFixed(0)} ms and ${many.toFixed(0)} ms for both applies`;
  return [
    { what: "CPU for ten times the rules", unit: "times", belay: many / few, limit: 12, note },
  ];
};
export default growth;
