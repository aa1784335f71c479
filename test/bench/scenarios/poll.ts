import { makeCertificates } from "../../lab/certificates.ts";
import { median, shareFigure } from "../figure.ts";
import { applyRules, RULES } from "../firewall.ts";
import { Rig } from "../rig.ts";
import { ofBoth, type Scenario } from "../scenario.ts";

const SHARE = { divisor: 20, recorded: 48 };
const BATCHES = 3;
/** Ended children are charged in steps of 10 ms, which a batch evens out. */
const POLLS = 4;

async function cpuPerPoll(rig: Rig): Promise<number> {
  const samples: number[] = [];
  await applyRules(rig, RULES);
  await rig.nextPoll();
  let before = await rig.rest();
  const polls = (): number => rig.lab.controller.requestsFor("checksum").length;
  while (samples.length < BATCHES) {
    const seen = polls();
    while (polls() < seen + POLLS) await rig.nextPoll();
    const after = await rig.rest();
    samples.push((after - before) / (polls() - seen));
    before = after;
  }
  return median(samples);
}

const poll: Scenario = async (bench) => {
  const tls = makeCertificates();
  const [plain, secure] = await Promise.all([
    ofBoth(bench, (agent) => Rig.with(agent, { interval: 1 }, cpuPerPoll)),
    ofBoth(bench, (agent) => Rig.with(agent, { interval: 1, tls }, cpuPerPoll)),
  ]);
  return [
    shareFigure("CPU per idle poll", plain, SHARE),
    { what: "CPU per idle poll, HTTPS", unit: "ms", ...secure, note: "a full handshake each" },
  ];
};
export default poll;
