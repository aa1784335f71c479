import { sync } from "../../methods/sync.ts";
import { CURES } from "../../problems/catalog.ts";
import { openSession } from "../../session.ts";
import { oneLine } from "../../text/cut.ts";
import type { Invocation } from "../command.ts";

const TEXTS = {
  applied: "The configuration was applied and confirmed.\n",
  unchanged: "The configuration is up to date.\n",
  staged: "The configuration is staged; `belay status` shows its moment.\n",
  failed: "",
};

export async function run({ launch, world, flags, print }: Invocation): Promise<number> {
  const { outcome, problem } = await sync(openSession(world), flags.has("force"));
  const cure = problem && CURES[problem.code];
  print({ outcome, problem: problem ? { ...problem, cure } : null }, TEXTS[outcome]);
  if (problem) launch.terminal.err(`belay: ${oneLine(problem.message)}\n${cure}\n`);
  return outcome === "failed" ? 1 : 0;
}
