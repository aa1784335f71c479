/** `npm run test:power`: every kind of change through cuts, kills and faults, and then the teeth. */
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { runJobs } from "../pool.ts";
import type { Counts } from "./explorer.ts";
import type { Exploration, Findings, Omission, Survey } from "./jobs.ts";
import { KINDS } from "./kinds.ts";
import { writtenSites } from "./syncs.ts";

const USAGE = `npm run test:power -- [--all | --percent N] [--compound N] [--seed N] [--kind TEXT]
       npm run test:power -- --site TEXT`;
const WORKER = new URL("worker.ts", import.meta.url);
const AGENT = fileURLToPath(new URL("../../../agent", import.meta.url));
const DEFAULT_PERCENT = 10;
const DEFAULT_COMPOUND = 1;
const ADVICE = "Remove it, or add a kind or a line to test/proof/power/leads.ts.";
const FULL_ACCOUNTS = 3;
const COLUMNS: readonly (readonly [keyof Counts, string])[] = [
  ["operations", "operations"],
  ["firstCuts", "first cuts"],
  ["recoveryCuts", "recovery"],
  ["kills", "kills"],
  ["faults", "faults"],
  ["compound", "compound"],
];

/** Either kinds to explore, or a part of the `file:line` of the syncs to leave out. */
function readRequest(): Exploration[] | string {
  const text = { type: "string" } as const;
  const { values } = parseArgs({
    options: {
      all: { type: "boolean" },
      percent: text,
      compound: text,
      seed: text,
      kind: text,
      site: text,
    },
  });
  const { site } = values;
  if (site !== undefined) {
    if (Object.keys(values).length > 1) throw new Error("--site goes with no other option.");
    if (writtenSites(AGENT).some((each) => isNamed(each, site))) return site;
    throw new Error(`No sync has "${site}" in its file:line.`);
  }
  const whole = (name: "percent" | "compound" | "seed", fallback: number, most: number): number => {
    const given = values[name] ?? `${fallback}`;
    if (/^\d+$/.test(given) && +given <= most) return +given;
    throw new Error(`--${name} must be a whole number from 0 to ${most}.`);
  };
  const share = values.all ? 1 : whole("percent", DEFAULT_PERCENT, 100) / 100;
  const compound = whole("compound", DEFAULT_COMPOUND, 100) / 100;
  const seed = whole("seed", 1, 2 ** 32 - 1);
  const kinds = KINDS.filter(({ name }) => name.includes(values.kind ?? ""));
  if (kinds.length === 0) throw new Error(`No kind has "${values.kind}" in its name.`);
  return kinds.map(({ name }) => ({ kind: name, seed, share, compound }));
}

function isNamed(site: string, text: string): boolean {
  return `agent/${site}`.includes(text);
}

function printRow(cells: readonly (string | number)[], title: string): void {
  console.log(`${cells.map((cell) => cell.toLocaleString("en").padStart(11)).join("")}  ${title}`);
}

function fail(message: string): void {
  console.log(`FAILED: ${message}`);
  process.exitCode = 1;
}

async function exploreAll(jobs: readonly Exploration[]): Promise<void> {
  console.log(
    `Every first cut and ${Math.round(jobs[0].share * 100)}% of the rest, seed ${jobs[0].seed}`,
  );
  printRow(
    COLUMNS.map(([, title]) => title),
    "kind",
  );
  let told = 0;
  const findings = await runJobs<Exploration, Findings>(WORKER, jobs, ({ counts, broken }, job) => {
    printRow(
      COLUMNS.map(([key]) => counts[key]),
      job.kind,
    );
    for (const story of broken) fail(told++ < FULL_ACCOUNTS ? story : story.split("\n")[0]);
  });
  const total = (key: keyof Counts): number =>
    findings.reduce((sum, { counts }) => sum + counts[key], 0);
  printRow(
    COLUMNS.map(([key]) => total(key)),
    "in all",
  );
}

/** With `only`, nothing has shown yet that the promises hold, so each break gets a control. */
async function showTeeth(only?: string): Promise<void> {
  const surveys = KINDS.map(({ name }) => ({ survey: name }));
  const reached = await runJobs<Survey, string[]>(WORKER, surveys, () => undefined);
  // A sync that is called in a way that the search of the source misses is left out too.
  const sites = new Set([...writtenSites(AGENT), ...reached.flat()]);
  const omissions = [...sites]
    .filter((site) => isNamed(site, only ?? ""))
    .map((site) => ({
      site,
      control: only !== undefined,
      kinds: KINDS.filter((_, index) => reached[index].includes(site)).map(({ name }) => name),
    }));
  console.log(`\n${omissions.length} of the ${sites.size} syncs left out in turn:`);
  await runJobs<Omission, string | undefined>(WORKER, omissions, (story, { site, kinds }) => {
    if (story) console.log(`  agent/${site}\n    ${story}`);
    else if (kinds.length > 0) fail(`no promise was found to need agent/${site}. ${ADVICE}`);
    else fail(`no undisturbed run reaches agent/${site}, and no lead shows its need. ${ADVICE}`);
  });
}

let request: Exploration[] | string;
try {
  request = readRequest();
} catch (error) {
  console.error(`${(error as Error).message}\nUsage: ${USAGE}`);
  process.exit(2);
}
if (typeof request === "string") await showTeeth(request);
else {
  await exploreAll(request);
  // A promise that breaks anyway would make every sync look needed.
  if (process.exitCode) console.log("No sync is left out until every promise holds.");
  else if (request.length === KINDS.length) await showTeeth();
}
console.log(`${process.exitCode ? "Failed" : "Passed"} in ${Math.round(process.uptime())} s.`);
