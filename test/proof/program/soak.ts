/** Wears the real daemon with polls and applies, and checks that it does not grow. */
import { readdirSync, readFileSync } from "node:fs";
import type { ServedFiles } from "../../lab/controller/controller.ts";
import { hostname, Lab, LOCKOUT } from "../../lab/lab.ts";

const APPLIES = 500;
const POLLS_PER_APPLY = 20;
/** In kB, twice the noise. Over half of the run, a leak of 53 bytes a poll exceeds it. */
const TOLERANCE = 256;
const POLL_PATIENCE = 20_000;

type Ending = "applied" | "refused" | "rolled back";

interface Usage {
  /** Private resident memory in kB. Pages of the program and its libraries come and go. */
  readonly memory: number;
  readonly descriptors: number;
}

/** Resolves to a summary, and rejects if the daemon grew or an apply ended wrongly. */
export async function soakProgram(): Promise<string> {
  const started = performance.now();
  const lab = await Lab.open({
    openwisp: { interval: 3600 },
    monitoring: { interval: 5 },
    belay: { confirm_timeout: 5 },
  });
  try {
    lab.router.write("/usr/bin/fails", "#!/bin/sh\nexit 1\n", 0o755);
    await lab.start();
    const endings: Record<Ending, number> = { applied: 0, refused: 0, "rolled back": 0 };
    const usage: Usage[] = [];
    for (let number = 1; number <= APPLIES; number++) {
      endings[await apply(lab, number)]++;
      for (let polls = 0; polls < POLLS_PER_APPLY; polls++) await poll(lab);
      usage.push(measure(lab));
    }
    const counts = Object.entries(endings).map(([ending, count]) => `${count} ${ending}`);
    const seconds = Math.round((performance.now() - started) / 1000);
    const work = `${APPLIES * POLLS_PER_APPLY} polls and ${APPLIES} applies (${counts.join(", ")})`;
    return `${work} in ${seconds} s: ${judge(usage)}`;
  } finally {
    await lab.close();
  }
}

/** A lockout takes seconds, so most rollbacks come from a `test_script` that fails at once. */
async function apply(lab: Lab, number: number): Promise<Ending> {
  const good = hostname(`soak-${number}`);
  const failsTest = number % 10 === 3;
  lab.router.configure({ test_script: failsTest ? "/usr/bin/fails" : undefined });
  if (failsTest) return await expectEnding(lab, good, "rolled back");
  if (number % 50 === 5) return await expectEnding(lab, { ...good, ...LOCKOUT }, "rolled back");
  if (number % 10 !== 7) return await expectEnding(lab, good, "applied");
  return await expectEnding(lab, { "etc/config/system": `config system 'a${number}` }, "refused");
}

async function expectEnding(lab: Lab, files: ServedFiles, expected: Ending): Promise<Ending> {
  const { status, reason = "" } = await lab.push(files, 60_000);
  const failure = /rolled back/.test(reason) ? "rolled back" : "refused";
  const ending = status === "applied" ? status : failure;
  if (ending !== expected) throw new Error(`A change was ${ending}, not ${expected}. ${reason}`);
  return ending;
}

/** Unlike `lab.poll`, this returns the moment that the request arrives. */
function poll({ controller, router }: Lab): Promise<void> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(new Error(`No poll came. ${router.describeLog()}`));
    const timer = setTimeout(giveUp, POLL_PATIENCE);
    const forget = controller.intercept("checksum", (_call, proceed) => {
      forget();
      clearTimeout(timer);
      resolve();
      return proceed();
    });
    router.signal("SIGUSR1");
  });
}

function measure({ router }: Lab): Usage {
  const folder = `/proc/${router.daemon.pid}`;
  const [, memory] = /^RssAnon:\s+(\d+)/m.exec(readFileSync(`${folder}/status`, "utf8")) ?? [];
  if (!memory) throw new Error(`The daemon's memory cannot be read. ${router.describeLog()}`);
  return { memory: Number(memory), descriptors: readdirSync(`${folder}/fd`).length };
}

/** The first quarter is for warming up. Medians ignore work that was in hand at a measurement. */
function judge(usage: readonly Usage[]): string {
  const quarter = usage.length / 4;
  const median = (from: number, what: keyof Usage): number => {
    const values = usage.slice(from * quarter, (from + 1) * quarter).map((each) => each[what]);
    return values.sort((a, b) => a - b)[Math.floor(quarter / 2)] ?? Number.NaN;
  };
  const byQuarter = (what: keyof Usage): string =>
    [0, 1, 2, 3].map((from) => median(from, what)).join(", ");
  const growth = (what: keyof Usage): number => median(3, what) - median(1, what);
  const figures = `by quarter, ${byQuarter("memory")} kB of private memory and ${byQuarter("descriptors")} descriptors`;
  if (growth("memory") <= TOLERANCE && growth("descriptors") <= 0) return figures;
  throw new Error(`The daemon grew: ${figures}`);
}
