import { BELAY } from "../agent.ts";
import { commandCpu } from "../command-cpu.ts";
import { applyRules, RULES } from "../firewall.ts";
import { Rig } from "../rig.ts";
import type { Scenario } from "../scenario.ts";

const status: Scenario = ({ belay }) =>
  Rig.with(belay, {}, async (rig) => {
    await applyRules(rig, RULES);
    const cpu = await commandCpu(rig, [BELAY, "status"]);
    return [{ what: "CPU of belay status", unit: "ms", belay: cpu, limit: 25 }];
  });
export default status;
