import { applyRules, RULES } from "../firewall.ts";
import { Rig } from "../rig.ts";
import { ofBoth, type Scenario } from "../scenario.ts";

async function startedBy(rig: Rig, work: () => Promise<unknown>): Promise<number> {
  const before = rig.processes;
  await work();
  await rig.rest();
  return rig.processes - before;
}

const processes: Scenario = async (bench) => {
  const [poll, apply] = await Promise.all([
    ofBoth(bench, (agent) =>
      Rig.with(agent, { traced: true }, (rig) => startedBy(rig, () => rig.nextPoll())),
    ),
    ofBoth(bench, (agent) =>
      Rig.with(agent, { traced: true }, (rig) => startedBy(rig, () => applyRules(rig, RULES))),
    ),
  ]);
  const note = "procd reloads the firewall, and there are no hooks";
  return [
    { what: "Processes per idle poll", unit: "processes", ...poll, limit: 0 },
    { what: "Processes per apply", unit: "processes", ...apply, limit: 0, note },
  ];
};
export default processes;
