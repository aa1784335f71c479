/** Finding out whether the source of a change can still be reached through it. */
import type { Problem } from "../problems/problem.ts";
import { isSettled, type Network, readNetwork } from "../router/network.ts";
import type { Session } from "../session.ts";
import type { Task } from "../world/task.ts";
import { Flag, sleep } from "../world/wait.ts";

export type ProbeResult =
  | { readonly ok: true }
  | { readonly ok: false; readonly problem: Problem; readonly retryAfter?: number | undefined };

/** Asks once, on a fresh connection. */
export type Probe = (network: Network | undefined) => Task<ProbeResult>;

export interface ContactTerms {
  readonly probe: Probe;
  /** The network before the change. */
  readonly before: Network | undefined;
  /** Monotonic time before which an answer proves nothing. Undefined when one answer will do. */
  readonly holdUntil: number | undefined;
  readonly deadline: number;
  /** False while something that could still break the path, such as a hook, is running. */
  isQuiet(): boolean;
}

export type Contact =
  | { readonly held: true }
  | { readonly held: false; readonly problem?: Problem; readonly network: Network | undefined };

const PAUSE = 1000;
/** A probe that began while the link was down may hang long after it is back. */
const SECOND_PROBE_AFTER = 3000;

/**
 * One probe, given all the time it wants, with a hasty second one beside it whenever it is slow.
 * Undefined when the deadline or a stop came first.
 */
export async function probeOnce(
  { world, stop }: Session,
  probe: () => Task<ProbeResult>,
  deadline: number,
): Promise<ProbeResult | undefined> {
  const { clock } = world;
  const answered = new Flag();
  const running: Task<ProbeResult>[] = [];
  let answer: ProbeResult | undefined;
  while (!answered.isSet && !stop.isSet && clock.monotonic() < deadline) {
    if (running.length === 2) running.pop()?.cancel();
    const task = probe();
    running.push(task);
    void task.result.then((result) => {
      if (!running.includes(task) || answered.isSet) return;
      answer = result;
      answered.set();
    });
    await sleep(clock, Math.min(SECOND_PROBE_AFTER, deadline - clock.monotonic()), answered, stop);
  }
  for (const task of running.splice(0)) task.cancel();
  return answer;
}

/** The latest probe, and how many in a row have been answered. Times are monotonic. */
interface Streak {
  readonly answers: number;
  readonly asked: number;
  readonly ended: number;
  readonly problem?: Problem;
}

function extend(streak: Streak, result: ProbeResult, asked: number, ended: number): Streak {
  return result.ok
    ? { answers: streak.answers + 1, asked, ended }
    : { answers: 0, asked, ended, problem: result.problem };
}

/** Whether the last answer came after the hold, and the next one is not yet overdue. */
function holds(streak: Streak, { holdUntil = 0 }: ContactTerms, now: number): boolean {
  const overdue = streak.ended + 1.5 * PAUSE + 2 * (streak.ended - streak.asked);
  return streak.answers > 0 && streak.asked >= holdUntil && now <= overdue;
}

/** How many answers in a row confirm before the deadline, with the network as it is now. */
function answersNeeded(terms: ContactTerms, network: Network | undefined): number {
  if (!terms.isQuiet()) return Infinity;
  if (terms.holdUntil === undefined) return 1;
  return isSettled(terms.before, network) ? 2 : Infinity;
}

/** Probes until contact has held, or until the deadline or a stop. */
export async function awaitContact(session: Session, terms: ContactTerms): Promise<Contact> {
  const { world, stop } = session;
  const { clock } = world;
  let streak: Streak = { answers: 0, asked: 0, ended: 0 };
  let network: Network | undefined;
  while (!stop.isSet && clock.monotonic() < terms.deadline) {
    network = await readNetwork(world);
    const needed = answersNeeded(terms, network);
    const asked = clock.monotonic();
    const result = await probeOnce(session, () => terms.probe(network), terms.deadline);
    if (!result) break;
    const now = clock.monotonic();
    streak = extend(streak, result, asked, now);
    if (streak.answers >= needed && holds(streak, terms, now)) return { held: true };
    await sleep(clock, Math.min(pauseAfter(result, terms, now), terms.deadline - now), stop);
  }
  if (!stop.isSet && holds(streak, terms, clock.monotonic())) return { held: true };
  return { held: false, problem: streak.problem, network };
}

function pauseAfter(result: ProbeResult, terms: ContactTerms, now: number): number {
  if (!result.ok) return Math.max(PAUSE, result.retryAfter ?? 0);
  const holdLeft = (terms.holdUntil ?? 0) - now;
  // One millisecond over, so that a timer which fires early cannot waste the probe.
  return holdLeft > 0 ? holdLeft + 1 : PAUSE;
}

/** A link that is back within this time after a restore was broken by the change. */
const STRAIGHT_BACK = 30_000;

/**
 * After a restore: whether contact comes straight back. The wait runs on, up to `longest`, while
 * interfaces are still coming up, because a mesh or a modem is as slow to return as it was to join.
 */
export async function contactReturns(
  session: Session,
  terms: Pick<ContactTerms, "probe" | "before">,
  longest: number,
): Promise<boolean> {
  const { world, stop } = session;
  const { clock } = world;
  const latest = clock.monotonic() + longest;
  let deadline = Math.min(latest, clock.monotonic() + STRAIGHT_BACK);
  while (!stop.isSet && clock.monotonic() < deadline) {
    const network = await readNetwork(world);
    if (!isSettled(terms.before, network)) {
      deadline = Math.min(latest, clock.monotonic() + STRAIGHT_BACK);
    }
    const result = await probeOnce(session, () => terms.probe(network), deadline);
    if (!result || result.ok) return result !== undefined;
    if (result.retryAfter !== undefined) return false;
    await sleep(clock, PAUSE, stop);
  }
  return false;
}
