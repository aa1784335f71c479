/** Scales a daemon's timers from the ones it started with, however often that is done. */
import { readNote, writeNote } from "../store/run-folder.ts";
import type { World } from "../world/world.ts";
import { type Ask, type RoutingDaemon, refused, type Timer } from "./daemons.ts";

/** OONF takes no less, and olsrd looks at its timers only every 0.05 s. */
const LEAST = 0.1;

/**
 * The note keeps one for each timer, and is written before the daemon is told. Whether or not the
 * daemon then hears, its timer is one of these three, unless it has started with a new one.
 */
type Step = readonly [starting: number, found: number, wanted: number];

/** olsrd answers in hundredths. */
function isSame(a: number, b: number): boolean {
  return Math.abs(a - b) < 0.006;
}

function nextStep({ value, most }: Timer, factor: number, last: Step | undefined): Step {
  const starting = last?.some((known) => isSame(known, value)) ? last[0] : value;
  const scaled = Math.max(LEAST, Math.min(starting * factor, Math.max(most, starting)));
  return [starting, value, Math.round(scaled * 1000) / 1000];
}

/** Factors of 1 give the starting timers back. `name` tells daemons apart. */
export async function adjust(
  { files, log }: World,
  name: string,
  daemon: RoutingDaemon,
  ask: Ask,
  factors: readonly number[],
): Promise<void> {
  const note = readNote<Record<string, Step[]>>(files, "timers");
  const timers = await daemon.read(ask);
  const steps = timers.map((timer, index) =>
    nextStep(timer, factors[index] as number, note?.[name]?.[index]),
  );
  const wanted = steps.map((step) => step[2]);
  const areWanted = (timers: Timer[]): boolean =>
    timers.every(({ value }, index) => isSame(value, wanted[index] as number));
  if (areWanted(timers)) return;
  writeNote(files, "timers", { ...note, [name]: steps });
  await daemon.write(ask, wanted);
  if (!areWanted(await daemon.read(ask))) refused(`${name} did not take the timers`);
  log("info", `mesh timers: hello ${wanted[0]} s, TC ${wanted[1]} s`);
}
