/** `npm run bench`. docs/performance.md gives the method. */
import "../lab/exit-on-signals.ts";
import { existsSync, readdirSync } from "node:fs";
import { basename, resolve } from "node:path";
import { parseArgs } from "node:util";
import { reasonOf } from "../../packaging/build/run.ts";
import { belayAgent } from "./agent.ts";
import { type Figure, verdictOf } from "./figure.ts";
import { oldAgent } from "./old-agent.ts";
import { shippedProgram } from "./packages.ts";
import type { Bench, Scenario } from "./scenario.ts";
import { table } from "./table.ts";

const SCENARIOS = new URL("scenarios/", import.meta.url);

function chosen(only: readonly string[] | undefined): readonly string[] {
  const all = readdirSync(SCENARIOS).map((file) => basename(file, ".ts"));
  const unknown = only?.find((name) => !all.includes(name));
  if (unknown !== undefined)
    throw new Error(`No scenario "${unknown}". There are: ${all.join(", ")}.`);
  return only ?? all;
}

async function openBench(): Promise<Bench> {
  const { BELAY_PROGRAM, OPENWISP_CONFIG, OPENWRT_PREFIX } = process.env;
  const old = OPENWISP_CONFIG ? oldAgent(OPENWISP_CONFIG, OPENWRT_PREFIX) : undefined;
  const program = BELAY_PROGRAM ? resolve(BELAY_PROGRAM) : shippedProgram();
  if (!existsSync(program)) throw new Error(`There is no program at ${program}.`);
  return { program, belay: belayAgent(program), old };
}

async function main(): Promise<number> {
  const { values } = parseArgs({
    options: { json: { type: "boolean" }, only: { type: "string", multiple: true } },
  });
  const names = chosen(values.only);
  const bench = await openBench();
  const figures: (Figure & { scenario: string })[] = [];
  for (const scenario of names) {
    console.error(`Measuring ${scenario}`);
    const run: Scenario = (await import(new URL(`${scenario}.ts`, SCENARIOS).href)).default;
    figures.push(...(await run(bench)).map((figure) => ({ scenario, ...figure })));
  }

  const { program } = bench;
  const judged = figures.map((figure) => ({ ...figure, verdict: verdictOf(figure) }));
  const comparison = bench.old
    ? "openwisp-config ran beside it."
    : "OPENWISP_CONFIG is not set, so ratios are against the figures in docs/performance.md.";
  console.log(
    values.json
      ? JSON.stringify({ program, compared: !!bench.old, figures: judged }, null, 2)
      : `\n${table(figures)}\nMedians for ${program}. CPU is user plus system time, with all children.\n${comparison}`,
  );
  return judged.some(({ verdict }) => verdict === "MISSED") ? 1 : 0;
}

try {
  process.exitCode = await main();
} catch (error) {
  console.error(reasonOf(error));
  process.exit(2);
}
