/** `npm run soak`: the long runs that `npm test` has no time for. */
import { createHash, randomInt } from "node:crypto";
import { parseArgs } from "node:util";
import { MINUTE } from "../../lab/sim/simulation.ts";
import { runJobs } from "../pool.ts";
import { summarise, type Traffic } from "./power-on.ts";
import type { PowerOnJob } from "./power-on-worker.ts";
import type { Year } from "./year.ts";
import { runYears } from "./years.ts";

const USAGE =
  "npm run soak -- [--only fleet|power-on|program] [--seed N] [--years N] [--routers N]";
/** The simulation's random numbers take 32 bits of a seed. */
const LARGEST_NUMBER = 2 ** 32 - 1;
const FULL_ACCOUNTS = 3;
/** Routers in one simulation. More than this makes its heap, and so its collector, slow. */
const SHARD = 100;

interface Options {
  readonly only: string | undefined;
  readonly seed: number;
  readonly years: number;
  readonly routers: number;
}

const PARTS: Readonly<Record<string, (options: Options) => Promise<void>>> = {
  fleet: soakFleet,
  "power-on": soakPowerOn,
  async program(): Promise<void> {
    console.log("The real program:");
    console.log(await (await import("../program/soak.ts")).soakProgram());
  },
};

const shown = (count: number): string => Math.round(count).toLocaleString("en");

function readOptions(): Options {
  const text = { type: "string" } as const;
  const { values } = parseArgs({ options: { only: text, seed: text, years: text, routers: text } });
  const whole = (name: keyof Options, fallback: number, least: number): number => {
    const given = values[name] ?? `${fallback}`;
    if (/^\d+$/.test(given) && +given >= least && +given <= LARGEST_NUMBER) return +given;
    throw new Error(`--${name} must be a whole number from ${least} to ${LARGEST_NUMBER}.`);
  };
  const { only } = values;
  if (only !== undefined && !Object.hasOwn(PARTS, only))
    throw new Error(`There is no part "${only}".`);
  return {
    only,
    seed: whole("seed", randomInt(1e9), 0),
    years: whole("years", 1000, 1),
    routers: whole("routers", 5000, 1),
  };
}

function printCounts(years: readonly Year[]): void {
  const totals = new Map<string, number>();
  for (const [event, count] of years.flatMap(({ counts }) => Object.entries(counts))) {
    totals.set(event, (totals.get(event) ?? 0) + count);
  }
  for (const [event, count] of [...totals].sort())
    console.log(`${shown(count).padStart(9)}  ${event}`);
}

async function soakFleet({ seed, years: count }: Options): Promise<void> {
  console.log(`The fleet: ${shown(count)} router-years, seed ${seed}`);
  let finished = 0;
  const years = await runYears(seed, count, ({ failure }) => {
    if (failure) console.log(`  ${failure.cause}`);
    if (++finished % 100 === 0) console.log(`  ${shown(finished)} done`);
  });
  printCounts(years);
  const digest = createHash("sha256").update(years.map((year) => year.digest).join());
  console.log(`Digest of all events and logs: ${digest.digest("hex").slice(0, 16)}`);

  const failed = years.filter(({ failure }) => failure);
  failed.forEach(({ seed, failure }, index) => {
    console.log(index < FULL_ACCOUNTS ? `\n${failure?.story}\n${failure?.cause}` : failure?.cause);
    console.log(`  Replay: npm run soak -- --only fleet --years 1 --seed ${seed}`);
  });
  if (failed.length > 0) throw new Error(`${failed.length} of ${count} years failed.`);
  console.log("Every invariant held.");
}

async function soakPowerOn({ seed, routers }: Options): Promise<void> {
  console.log(`Power-on: ${shown(routers)} routers, seed ${seed}`);
  const outages = [0, 10 * MINUTE];
  const worker = new URL("power-on-worker.ts", import.meta.url);
  const jobs = Array.from({ length: Math.ceil(routers / SHARD) }, (_, index) => ({
    seed: seed + index,
    routers: Math.min(SHARD, routers - index * SHARD),
    outages,
  }));
  const shards = await runJobs<PowerOnJob, Traffic[]>(worker, jobs, () => {});
  for (const [index, outage] of outages.entries()) {
    const load = summarise(shards.map((shard) => shard[index]));
    const minutes = outage / MINUTE;
    console.log(
      minutes === 0 ? "  With the controller up:" : `  With it down for ${minutes} minutes:`,
    );
    console.log(`    peak ${shown(load.peak)} requests/s, ${load.peakAt} s after the power came`);
    if (minutes > 0) console.log(`    peak ${shown(load.peakWhenUp)} requests/s once it was back`);
    console.log(`    all had polled within ${load.allPolledAfter} s of its being up`);
    console.log(`    ${shown(load.settled)} requests/s in its fifth and sixth minute`);
  }
}

let options: Options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${(error as Error).message}\nUsage: ${USAGE}`);
  process.exit(2);
}
for (const name of options.only ? [options.only] : Object.keys(PARTS)) {
  const began = performance.now();
  await PARTS[name](options).catch((error) => {
    console.error(error);
    process.exitCode = 1;
  });
  console.log(`Took ${shown((performance.now() - began) / 1000)} s.\n`);
}
