import { median, shareFigure } from "../figure.ts";
import { applyRules, RULES } from "../firewall.ts";
import { Rig } from "../rig.ts";
import { ofBoth, type Scenario, staggered } from "../scenario.ts";

const SHARE = { divisor: 5, recorded: 320 };

const apply: Scenario = async (bench) => {
  const { belay, old } = await ofBoth(bench, async (agent) => {
    const runs = await staggered(5, () =>
      Rig.with(agent, {}, async (rig) => ({
        first: await applyRules(rig, RULES),
        changed: await applyRules(rig, RULES, 1),
      })),
    );
    return {
      first: median(runs.map(({ first }) => first)),
      changed: median(runs.map(({ changed }) => changed)),
    };
  });
  return (["first", "changed"] as const).map((kind) =>
    shareFigure(`CPU per apply, ${kind}`, { belay: belay[kind], old: old?.[kind] }, SHARE),
  );
};
export default apply;
